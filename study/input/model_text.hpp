#pragma once

#include <string>
#include <vector>

#include "engine/core/solve_options.hpp"
#include "study/input/document.hpp"

namespace sojourn {

/// Parses the decoded text of a model file, which becomes UTF-8 if it was not; a warning then tells
/// of the guess. Throws InputError, or LimitError if the document would not fit the memory.
Node parse_model_text(std::string& text, const std::string& file, const SolveOptions& limits,
                      std::vector<std::string>& warnings);

}  // namespace sojourn
