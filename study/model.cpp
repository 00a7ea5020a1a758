#include "study/model.hpp"

#include "study/models/readers.hpp"
#include "study/spread_methods.hpp"

namespace sojourn {
namespace {

const ModelReader& reader_of(const Field& file) {
  return model_readers.at(file["model"].keyword("model", names_of(model_readers)));
}

}  // namespace

std::string model_name(const Node& document) {
  return std::string(reader_of(Field(document)).name);
}

Model load_model(const Node& document, const SolveOptions& options) {
  const Field file(document);
  const ModelReader& reader = reader_of(file);
  try {
    Model model = reader.read(file, options);
    model.name = reader.name;
    fit_to_back_end(model, options);
    return model;
  } catch (const UnstableError& error) {
    throw UnstableError(error.path(), file.nearest_to(error.path()).locate(error.what()));
  } catch (const ParameterError& error) {
    file.nearest_to(error.path()).fail(error.what());
  }
}

}  // namespace sojourn
