#pragma once

#include "engine/core/solve_options.hpp"
#include "generators/tails/distribution.hpp"
#include "models/method_result.hpp"
#include "models/priority/port.hpp"

namespace sojourn::priority {

/// The method `exact`. Classes with only Poisson batches at and above them get values in any case.
MethodResult exact_measures(const Port& port, const SolveOptions& options);

/// The tail of the packets that wait in each class.
Distributions exact_distributions(const Port& port, double time_budget,
                                  const SolveOptions& options);

}  // namespace sojourn::priority
