#pragma once

#include <optional>

#include "engine/analysis/transient/absorbing_chain.hpp"
#include "engine/core/solve_options.hpp"

namespace sojourn::transient {

/// A percentile of a small, stiff chain's passage time, without a bound. One run of squarings gives
/// the matrices for all powers of 2, and the time is then found bit by bit. It must be long beside
/// the shortest stay in a state. Empty if it is longer than 1e19 such stays, or time runs out.
std::optional<double> guess_percentile(const AbsorbingChain& chain, double level,
                                       const SolveOptions& options);

double bytes_to_guess(double states);

}  // namespace sojourn::transient
