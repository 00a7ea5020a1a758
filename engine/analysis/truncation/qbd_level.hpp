#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/chain/qbd.hpp"
#include "engine/core/solve_options.hpp"

namespace sojourn {

/// A level at which an unlimited chain can be truncated, so that the mean excess over each set of
/// thresholds (see `solve_mean_excess`) moves by at most half the tolerance. That is proved, by
/// solving both chains. The search starts at `lowest`. Throws LimitError if a solve misses a limit.
std::size_t qbd_truncation_level(Qbd chain, std::span<const std::vector<std::uint32_t>> thresholds,
                                 std::size_t lowest, SolveOptions options);

}  // namespace sojourn
