#pragma once

#include <span>
#include <vector>

#include "engine/chain/request.hpp"
#include "engine/chain/sparse_generator.hpp"

namespace sojourn::transient {

/// What matters of a chain for a passage: the states on the way, then one absorbing state for all
/// the targets, and one for all the states from which no target can be reached.
struct AbsorbingChain {
  AbsorbingChain(const SparseGenerator& whole, std::span<const StateWeight> whole_start,
                 std::span<const StateIndex> targets);

  SparseGenerator generator;
  std::vector<StateWeight> start;
  bool can_arrive = false;
  bool can_be_lost = false;
  /// How many rates were added to another, because both lead to the same end.
  std::size_t merged_rates = 0;

  StateIndex arrived() const { return static_cast<StateIndex>(generator.states() - 2); }
  StateIndex lost() const { return arrived() + 1; }
  bool has_states_on_the_way() const { return arrived() > 0; }
};

/// Asks for the probability of `state`, and then for that of all the others. One of them is small
/// when the other is near 1, and would be lost in the difference.
DistributionRequest state_and_complement(std::vector<StateWeight> start, std::size_t states,
                                         StateIndex state);

}  // namespace sojourn::transient
