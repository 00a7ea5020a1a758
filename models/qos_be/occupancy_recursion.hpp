// Sums the product form by the units u in use on every link. Their weights obey
//
//     g(0) = 1,    u_j g(u) = sum of a_k b_k g(u - b_k on the route of k) over the k that cross j,
//
// for any link j (Dziong and Roberts' recursion; on one link, Kaufman and Roberts'). It suits few
// links, however many flows they carry.
#pragma once

#include <optional>

#include "engine/core/solve_options.hpp"
#include "models/qos_be/loss_system.hpp"

namespace sojourn::qos_be {

double recursion_steps(const LossSystem& system);
double recursion_bytes(const LossSystem& system);

/// The result is empty if the deadline passed.
std::optional<AdmissionWeights> sum_by_recursion(const LossSystem& system,
                                                 const SolveOptions& options);

}  // namespace sojourn::qos_be
