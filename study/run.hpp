#pragma once

#include <string>
#include <vector>

#include "engine/solve_options.hpp"
#include "study/model.hpp"
#include "study/results.hpp"

namespace sojourn {

/// Runs and times one method. Whatever the method itself says, a value that is not finite, or whose
/// bound misses the tolerance, is marked as a missed limit.
MethodRun run_method(const Method& method, const SolveOptions& options);

/// Runs the named methods and scores the approximations against the baseline. If none is named it
/// runs all, but simulates only the measures that `exact` could not give. Throws InputError for a
/// name that the model does not have.
Results run_methods(const Model& model, const std::vector<std::string>& names,
                    const SolveOptions& options, const SimulationOptions& simulation = {});

}  // namespace sojourn
