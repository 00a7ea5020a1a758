#pragma once

#include "study/input/sizing_question.hpp"
#include "study/run/methods.hpp"

namespace sojourn {

/// Gives one row for each method: the value of the key at which the requirements just hold. Each
/// approximation's answer is scored against the baseline's, and put to the baseline for a verdict.
/// Methods are chosen as by run_methods. Throws InputError for a key, measure or part that the
/// model does not have.
Results size_model(const ModelSource& source, const Point& point, const SizingQuestion& question,
                   const MethodChoice& choice, const SolveOptions& options,
                   const MethodRunner& runner);

}  // namespace sojourn
