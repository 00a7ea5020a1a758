// A TOML model file as the source of a study.
#pragma once

#include <memory>

#include "study/core/study_results.hpp"

namespace sojourn {

/// Parses a model file, and applies the settings, each of which is KEY=VALUE. A text that is not
/// UTF-8 is converted in place, with a warning. Throws InputError, or LimitError if the document
/// would not fit the memory.
std::unique_ptr<ModelSource> open_model_file(ModelFile& file,
                                             const std::vector<std::string>& settings,
                                             const Context& limits);

}  // namespace sojourn
