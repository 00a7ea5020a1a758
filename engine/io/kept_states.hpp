#pragma once

#include <algorithm>
#include <cstddef>

#include "engine/chain/chain.hpp"

namespace sojourn::io {

/// The states of a file whose rows, labels and rewards this process keeps. By default, all.
struct KeptStates {
  std::size_t first = 0;
  std::size_t count = max_states;

  static KeptStates of(const Chain& chain) { return {chain.generator.first(), chain.own_states()}; }

  bool holds(std::size_t state) const { return state - first < count; }
  /// How many of the first `states` are kept.
  std::size_t count_below(std::size_t states) const {
    return std::clamp(states, first, first + count) - first;
  }
};

}  // namespace sojourn::io
