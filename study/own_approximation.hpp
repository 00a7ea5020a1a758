// Scoring an approximation that a user brings.
#pragma once

#include <functional>
#include <string>

#include "study/study.hpp"

namespace sojourn {

/// Runs `estimate` on the model at every point that was run, scores its values, and renews the
/// summary. Throws InputError if the name is taken, or a value is of no measure and part that a
/// baseline has.
void add_own_approximation(Study& study, const std::string& name,
                           const std::function<MethodResult(Node model)>& estimate);

}  // namespace sojourn
