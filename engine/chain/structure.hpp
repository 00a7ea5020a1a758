// What can be told from a chain's graph alone.
#pragma once

#include <span>
#include <vector>

#include "engine/chain/chain_rows.hpp"

namespace sojourn {

struct Reach {
  std::vector<bool> reached;
  std::size_t count = 0;
  /// The sum of the cubes of the numbers of states at each distance, and the largest such number.
  /// They hint at the size of the graph's separators.
  double cubed_widths = 0;
  double widest = 0;
  /// The number of different distances.
  std::size_t depth = 0;
};

Reach reach_from(const ChainRows& chain, std::span<const StateIndex> starts);

/// Whether every state leads to `home`.
bool all_lead_to(const ChainRows& chain, StateIndex home);

struct ClosedClasses {
  static constexpr StateIndex transient = max_states;

  std::size_t count = 0;
  /// For each state its class, or `transient`.
  std::vector<StateIndex> class_of;
};

ClosedClasses closed_classes(const ChainRows& chain);

}  // namespace sojourn
