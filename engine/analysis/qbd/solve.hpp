#pragma once

#include <cstdint>
#include <span>

#include "engine/analysis/solution.hpp"
#include "engine/chain/qbd.hpp"

namespace sojourn {

/// A result whose one mean is still unknown.
inline Solution unsolved_mean() { return {.rewards = std::vector<BoundedValue>(1)}; }

/// The stationary mean of max(0, level - thresholds[phase]), with a proved bound that covers the
/// solver, the truncation and rounding. Thresholds of 0 give the mean level, the servers give the
/// mean number waiting, and max_level - 1 gives the probability of the highest level.
/// Throws InputError if the chain is malformed or unstable. If the phases are distributed over the
/// ranks of `options.backend`, all call it together, with the thresholds of their own.
Solution solve_mean_excess(const Qbd& chain, std::span<const std::uint32_t> thresholds,
                           const SolveOptions& options);

/// The least memory in which a chain of this shape might be solved, for refusing it unbuilt.
double least_bytes_to_solve(double phases, double phase_transitions, double first_uniform_level);

}  // namespace sojourn
