// What can be told from the graph of a spread chain. All ranks call these functions together. Those
// that take limits throw LimitError.
#pragma once

#include <span>
#include <vector>

#include "engine/chain/distribution.hpp"
#include "engine/chain/spread_chain.hpp"

namespace sojourn {

struct SpreadClasses {
  static constexpr StateIndex transient = max_states;

  /// Of the whole chain.
  std::size_t count = 0;
  /// For each own state, the least state of its closed class, or `transient`.
  std::vector<StateIndex> root_of;
};

SpreadClasses closed_classes(const SpreadChain& chain, const SolveOptions& limits);

/// What this rank needs for that. It does not communicate.
double bytes_to_find_classes(const SpreadChain& chain);

/// Gives each own state the least label of the states that lead to it, itself included. A state
/// without a label has `max_states`.
std::vector<StateIndex> flood(const SpreadChain& chain, std::vector<StateIndex> labels,
                              const SolveOptions& limits);

/// For each own state, whether the start leads to it.
std::vector<bool> reached_from(const SpreadChain& chain, std::span<const StateWeight> start,
                               const SolveOptions& limits);

}  // namespace sojourn
