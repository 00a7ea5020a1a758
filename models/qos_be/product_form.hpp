// Two ways to sum the product form: enumeration suits few flows, and the recursion few links.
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

double recursion_steps(const LossSystem& system);
double recursion_bytes(const LossSystem& system);

/// The result is empty if the deadline passed.
std::optional<AdmissionWeights> sum_by_recursion(const LossSystem& system,
                                                 const SolveOptions& options);

}  // namespace sojourn::qos_be
