#pragma once

#include <vector>

#include "engine/analysis/solution.hpp"
#include "engine/chain/graph_search.hpp"

namespace sojourn {

/// What a caller may know of a chain already.
struct Hints {
  /// The layers around any one state. They save a search.
  const Layers* layers = nullptr;
  /// The own part of a rough distribution, such as that of a similar chain. It saves iteration the
  /// rounds in which it finds the size of tiny probabilities.
  std::vector<double> guess;
};

/// Collective, within Communicator::together: tries the methods that the options allow, the most
/// promising first, until one meets the goal. It leaves the means of the rewards to the caller.
Solution solve_irreducible(const SparseGenerator& chain, const Goal& goal,
                           const SolveOptions& options, Hints hints = {});

}  // namespace sojourn
