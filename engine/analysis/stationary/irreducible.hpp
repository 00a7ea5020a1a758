#pragma once

#include "engine/analysis/enclosure.hpp"
#include "engine/chain/chain_rows.hpp"
#include "engine/chain/structure.hpp"

namespace sojourn {

struct Solution {
  Enclosure enclosure;
  SolveSummary summary;
};

/// As SolveSummary::conclude, with one look at the clock for all ranks.
void conclude_together(SolveSummary& summary, bool met_tolerance, const SolveOptions& options,
                       const Communicator& communicator);

/// What a caller may know already.
struct Hints {
  /// From any one state. It saves a search.
  const Reach* reach = nullptr;
  /// A rough distribution, such as that of a similar chain. It saves iteration the rounds in which
  /// it finds the size of tiny probabilities.
  std::vector<double> guess;
};

/// Tries the methods that the options allow, the most promising first, until one meets the goal.
Solution solve_irreducible(const ChainRows& chain, const Goal& goal, const SolveOptions& options,
                           Hints hints = {});

}  // namespace sojourn
