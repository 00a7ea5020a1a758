// Searches of the graph of a chain that one process holds.
#pragma once

#include <span>
#include <vector>

#include "engine/chain/sparse_generator.hpp"

namespace sojourn {

/// What a breadth-first search has found.
struct Layers {
  std::vector<bool> reached;
  std::size_t count = 0;
  /// The sum of the cubes of the numbers of states at each distance, and the largest such number.
  /// They hint at the size of the graph's separators.
  double cubed_widths = 0;
  double widest = 0;
  /// The number of different distances.
  std::size_t depth = 0;
};

/// No path continues from a state that `stops` marks. It may be empty.
Layers search_from(const SparseGenerator& chain, std::span<const StateIndex> starts,
                   const std::vector<bool>& stops = {});

/// Whether every state leads to `home`.
bool all_lead_to(const SparseGenerator& chain, StateIndex home);

/// For each state, the least state of its closed class, or `max_states` if it is transient.
std::vector<StateIndex> roots_by_tarjan(const SparseGenerator& chain);

}  // namespace sojourn
