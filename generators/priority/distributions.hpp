#pragma once

#include "generators/tails/distribution.hpp"
#include "models/priority/port.hpp"

namespace sojourn::priority {

/// The tail of the packets that wait in each class.
Distributions exact_distributions(const Port& port, double time_budget,
                                  const SolveOptions& options);

}  // namespace sojourn::priority
