#include "study/models/model_file.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/checkpoint/checkpoint.hpp"
#include "engine/io/encoding.hpp"
#include "engine/io/fields.hpp"
#include "study/input/assignment.hpp"
#include "study/input/text_file.hpp"
#include "study/input/toml_extent.hpp"
#include "study/models/readers.hpp"

namespace sojourn {
namespace {

/// The fingerprint ignores comments, layout, the order of keys and their letter case.
Fingerprint fingerprint_of(const Node& node, std::size_t place = 0) {
  Fingerprint children;
  for (std::size_t c = 0; c < node.children.size(); ++c) {
    children += fingerprint_of(node.children[c], node.kind == Node::Kind::list ? c : 0);
  }
  return Fingerprint::of_row(place, io::lower_case(node.key), node.number, node.text,
                             children.value);
}

const ModelReader& reader_of(const Node& document) {
  static const std::vector<ModelReader> readers = model_readers();
  return readers.at(Field(document)["model"].keyword("model", names_of(readers)));
}

class ModelFileSource : public ModelSource {
 public:
  ModelFileSource(ModelFile& file, const std::vector<std::string>& settings) {
    parse(file);
    if (const Node* table = document_.find("sweep")) {
      sweep_table = *table;
      document_.children.erase(document_.children.begin() + (table - document_.children.data()));
    }
    refuse_sweep("sweep: was already given");
    for (const std::string& setting : settings) apply_setting(document_, setting);
    refuse_sweep("a sweep is given with --sweep");
    size_.bytes = bytes_of(document_);
    for (const Node& entry : document_.children) {
      if (entry.kind != Node::Kind::list) continue;
      size_.parts += std::ranges::count(entry.children, Node::Kind::table, &Node::kind);
    }
  }

  std::string name() const override { return std::string(reader_of(document_).name); }
  ModelSize size() const override { return size_; }

  ParameterType type_of(std::string_view keys) const override {
    const auto is_integer = [&](const JoinedKey& joined) {
      const std::string_view last = joined.key.substr(joined.key.rfind('.') + 1);
      // Any arrival process or duration may have `stages`.
      return same_keyword(last, "stages") ||
             std::ranges::any_of(reader_of(document_).integer_keys,
                                 std::bind_front(same_keyword, last));
    };
    return std::ranges::any_of(split_joined(keys), is_integer) ? ParameterType::integer
                                                               : ParameterType::real;
  }

  Node parameters_at(const Point& point) const override {
    Node document = with_point(document_, point);
    if (document.find("load_scale") == nullptr) {
      assign(document, "load_scale", number_node(1, document.origin));
    }
    return document;
  }

  Model model_at(const Point& point, const SolveOptions& options) const override {
    return point.empty() ? load(document_, options) : load(with_point(document_, point), options);
  }

  void identify(Checkpoint& checkpoint) const override {
    checkpoint.identify(fingerprint_of(document_));
  }

 private:
  void parse(ModelFile& file) {
    if (const std::optional<std::size_t> lines_before = convert_legacy_text(file.text)) {
      warnings.push_back(legacy_text_warning(file.name, *lines_before + 1));
    }
    try {
      document_ = parse_document(file.text, file.name);
    } catch (const InputError& error) {
      if (warnings.empty()) throw;
      // In Shift JIS, half of a character can pass for a backslash.
      throw InputError(fmt::format("{}; {}", error.what(), warnings.back()));
    }
  }

  void refuse_sweep(std::string_view cause) const {
    const Node* table = document_.find("sweep");
    if (table != nullptr) throw InputError(fmt::format("{}: {}", table->origin, cause));
  }

  /// Runs the model's reader, and traces a fault in a parameter back to its place in the file.
  static Model load(const Node& document, const SolveOptions& options) {
    const Field file(document);
    const ModelReader& reader = reader_of(document);
    try {
      Model model = reader.read(file, options);
      model.name = reader.name;
      if (!model.can_be_distributed && options.is_distributed()) {
        model.warnings.push_back(fmt::format(
            "--backend petsc does not distribute a {}, so each rank solves all of it", model.name));
      }
      return model;
    } catch (const UnstableError& error) {
      throw UnstableError(error.path(), file.nearest_to(error.path()).locate(error.what()));
    } catch (const ParameterError& error) {
      file.nearest_to(error.path()).fail(error.what());
    }
  }

  Node document_;
  ModelSize size_;
};

}  // namespace

std::unique_ptr<ModelSource> open_model_file(ModelFile& file,
                                             const std::vector<std::string>& settings,
                                             const Context& limits) {
  // The parser builds a tree of its own, so the document is there twice.
  const std::size_t node_bytes = sizeof(Node) + file.name.size() + 32;
  const std::size_t bytes = 2 * (file.text.size() + extent_of(file.text).values * node_bytes);
  check_reading_memory(file.name, static_cast<double>(bytes), limits);
  return std::make_unique<ModelFileSource>(file, settings);
}

}  // namespace sojourn
