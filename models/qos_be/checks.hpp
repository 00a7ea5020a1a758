#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "engine/core/solve_options.hpp"
#include "models/qos_be/network.hpp"

namespace sojourn::qos_be {

/// Every method takes time and memory in proportion to a link's capacity.
inline constexpr std::uint32_t max_capacity = 1'000'000;

/// Throws ParameterError for the first parameter that is out of its range. All other functions of
/// the model take a network that has passed.
void check_parameters(const Network& network);

// Link j is stable if and only if beta_j < mu (v_j - E[u_j]), where u_j is what the calls use.

/// Says whether the link's packets fit beside calls that use at most this many units on average. A
/// load within rounding of the limit does not.
bool is_stable(const Network& network, const Link& link, double used_units);

/// Throws ParameterError for an unstable link. Returns the links that could not be judged, because
/// simple bounds do not decide and E[u_j] costs too much to compute.
std::vector<std::size_t> check_stability(const Network& network, const SolveOptions& options);

}  // namespace sojourn::qos_be
