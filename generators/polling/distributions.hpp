#pragma once

#include "generators/tails/distribution.hpp"
#include "models/polling/system.hpp"

namespace sojourn::polling {

/// The tail of the packets that wait at each queue.
Distributions exact_distributions(const System& system, double time_budget,
                                  const SolveOptions& options);

}  // namespace sojourn::polling
