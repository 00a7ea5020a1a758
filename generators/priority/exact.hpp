#pragma once

#include "engine/core/solve_options.hpp"
#include "models/method_result.hpp"
#include "models/priority/port.hpp"

namespace sojourn::priority {

/// The method `exact`. Classes with only Poisson batches at and above them get values in any case.
MethodResult exact_measures(const Port& port, const SolveOptions& options);

}  // namespace sojourn::priority
