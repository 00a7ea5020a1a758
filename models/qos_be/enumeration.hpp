// Sums the product form class by class, depth first, storing no state. The innermost class is
// summed from a table, so the work is that of a system with one class fewer. It suits few flows,
// however many links they cross.
#pragma once

#include <optional>

#include "engine/core/solve_options.hpp"
#include "models/qos_be/loss_system.hpp"

namespace sojourn::qos_be {

/// Stops counting, and returns infinity, once the steps pass `limit`.
double enumeration_steps(const LossSystem& system, double limit);

/// The result is empty if the deadline passed.
std::optional<AdmissionWeights> sum_by_enumeration(const LossSystem& system,
                                                   const SolveOptions& options);

}  // namespace sojourn::qos_be
