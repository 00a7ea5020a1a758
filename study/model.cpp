#include "study/model.hpp"

#include "study/models/readers.hpp"

namespace sojourn {

Model load_model(const Node& document, const SolveOptions& options) {
  const Field file(document);
  const ModelReader& reader =
      model_readers.at(file["model"].keyword("model", names_of(model_readers)));
  try {
    Model model = reader.read(file, options);
    model.name = reader.name;
    return model;
  } catch (const ParameterError& error) {
    file.nearest_to(error.path()).fail(error.what());
  }
}

}  // namespace sojourn
