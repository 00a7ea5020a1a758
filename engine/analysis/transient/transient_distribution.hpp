#pragma once

#include "engine/analysis/solution.hpp"
#include "engine/chain/sparse_generator.hpp"
#include "engine/core/solve_options.hpp"

namespace sojourn {

enum class TransientMethod {
  automatic,       ///< chosen from the chain's size and stiffness; another takes over if it fails
  uniformisation,  ///< proved; its steps are as many as the jumps of the fastest state
  squaring,        ///< proved; dense, so for small chains
  implicit,        ///< estimated; for chains that are both large and stiff
};

/// The distribution at `time` from the request's start, and the mean of each reward at that moment.
/// States that cannot be reached get exactly 0. docs/transient.md derives the bounds. Throws
/// InputError if the request does not fit the chain, or the time is negative or not finite.
Solution solve_at_time(const SparseGenerator& generator, const DistributionRequest& request,
                       double time, const SolveOptions& options,
                       TransientMethod method = TransientMethod::automatic);

}  // namespace sojourn
