#pragma once

#include <string>
#include <vector>

#include "study/run.hpp"
#include "study/sizing/question.hpp"

namespace sojourn {

/// Gives one row for each method: the value of the key at which the requirements just hold. Each
/// approximation's answer is scored against the baseline's, and put to the baseline for a verdict.
/// Methods are chosen as by run_methods. Throws InputError for a key, measure or part that the
/// model does not have.
Results size_model(const Node& document, const SizingQuestion& question,
                   const std::vector<std::string>& names, const SolveOptions& options,
                   const SimulationOptions& simulation = {},
                   const MethodRunner& runner = run_method);

}  // namespace sojourn
