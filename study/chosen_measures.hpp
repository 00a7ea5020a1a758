#pragma once

#include <string>
#include <vector>

#include "study/run.hpp"

namespace sojourn {

/// As run_methods, but keeps only the rows of these measures, or all if none is named. A simulation
/// then stops as soon as those are precise. Throws InputError for a measure that no method gave.
Results run_for_measures(const Model& model, const std::vector<std::string>& methods,
                         const std::vector<std::string>& measures, const SolveOptions& options,
                         SimulationOptions simulation, const MethodRunner& runner = run_method);

}  // namespace sojourn
