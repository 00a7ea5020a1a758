#pragma once

#include "engine/chain_rows.hpp"
#include "engine/stationary/enclosure.hpp"
#include "engine/stationary/structure.hpp"

namespace sojourn::stationary {

struct Solution {
  Enclosure enclosure;
  SolveSummary summary;
};

/// Tries the methods that the options allow, the most promising first, until one meets the goal.
/// `reach`, from any one state, saves a search.
Solution solve_irreducible(const ChainRows& chain, const Goal& goal, const SolveOptions& options,
                           const Reach* reach = nullptr);

}  // namespace sojourn::stationary
