#pragma once

#include <vector>

#include "engine/core/solve_options.hpp"
#include "generators/tails/distribution.hpp"
#include "models/method_result.hpp"
#include "models/polling/system.hpp"

namespace sojourn::polling {

/// The mean wait at each queue, which is unknown if a limit was met too early. Notes its work and
/// its outcome in `summary`.
std::vector<BoundedValue> exact_waits(const System& system, const SolveOptions& options,
                                      SolveSummary& summary);

/// The method `exact`.
MethodResult exact_measures(const System& system, const SolveOptions& options);

/// The tail of the packets that wait at each queue.
Distributions exact_distributions(const System& system, double time_budget,
                                  const SolveOptions& options);

}  // namespace sojourn::polling
