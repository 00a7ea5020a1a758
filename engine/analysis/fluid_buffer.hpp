// A buffer whose content moves at a rate that depends on the state of a chain.
#pragma once

#include <span>
#include <vector>

#include "engine/chain/sparse_generator.hpp"
#include "engine/core/solve_options.hpp"

namespace sojourn {

struct FluidBuffer {
  const SparseGenerator* generator;
  /// The content's speed in each state, ascending. It may be 0.
  std::span<const double> drifts;
  double size;

  /// How often a layer that is thin enough for a series must be doubled to make up the buffer.
  int doublings() const;
  double multiplications() const;
  double bytes_needed() const;
};

/// From an empty buffer in each state: the probability that it is full before the content tries to
/// fall below 0. That is 0 where the drift is negative, and where it is 0 the mean over the next
/// state that has a drift. The buffer is built up by doubling a thin layer, without subtraction, so
/// tiny probabilities keep their digits. Entries are dropped that lose at most
/// `negligible_probability` of the flow across any level. Throws LimitError.
std::vector<double> probabilities_to_fill(const FluidBuffer& buffer, double negligible_probability,
                                          const SolveOptions& options);

}  // namespace sojourn
