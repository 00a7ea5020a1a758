#include "study/input/model_text.hpp"

#include "engine/io/encoding.hpp"
#include "study/input/text_file.hpp"
#include "study/input/toml_extent.hpp"

namespace sojourn {

Node parse_model_text(std::string& text, const std::string& file, const SolveOptions& limits,
                      std::vector<std::string>& warnings) {
  // The parser has a tree of its own.
  constexpr std::size_t copies = 2;
  const std::size_t node_bytes = sizeof(Node) + file.size() + 32;
  const std::size_t bytes = copies * (text.size() + extent_of(text).values * node_bytes);
  check_reading_memory(file, static_cast<double>(bytes), limits);
  const std::optional<std::size_t> lines_before = convert_legacy_text(text);
  if (!lines_before) return parse_document(text, file);
  warnings.push_back(legacy_text_warning(file, *lines_before + 1));
  try {
    return parse_document(text, file);
  } catch (const InputError& error) {
    // In Shift JIS, half of a character can pass for a backslash.
    throw InputError(std::string(error.what()).append("; ").append(warnings.back()));
  }
}

}  // namespace sojourn
