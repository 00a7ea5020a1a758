#pragma once

#include <functional>
#include <string>
#include <vector>

#include "engine/core/context.hpp"
#include "engine/core/solve_options.hpp"
#include "study/model.hpp"
#include "study/results.hpp"

namespace sojourn {

/// In place of the rows of a method that made none.
Row row_for_every_measure(std::string reason);

/// Runs and times one method. Whatever the method itself says, a value that is not finite, or whose
/// bound misses the tolerance, is marked as a missed limit.
MethodRun run_once(const Method& method, const SolveOptions& options);

/// The same, but a method that takes under a millisecond is timed by the median of further runs.
MethodRun run_method(const Method& method, const SolveOptions& options);

/// Does what run_method does, perhaps within a share of the machine.
using MethodRunner = std::function<MethodRun(const Method& method, const SolveOptions& options)>;

/// The named methods in the model's order, or all but the simulation if none is named. Throws
/// InputError for a name that the model does not have.
std::vector<Method> select_methods(const Model& model, const std::vector<std::string>& names,
                                   const SimulationOptions& simulation);

/// Keeps a third of the time that is left for what may follow.
SolveOptions leaving_time(SolveOptions options);

/// Runs the named methods and scores the approximations against the baseline. If none is named it
/// runs all, but simulates only the measures that `exact` could not give. Throws InputError for a
/// name that the model does not have.
Results run_methods(const Model& model, const std::vector<std::string>& names,
                    const SolveOptions& options, const SimulationOptions& simulation = {},
                    const MethodRunner& runner = run_method);

}  // namespace sojourn
