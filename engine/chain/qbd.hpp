#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <vector>

#include "engine/chain/phase_process.hpp"

namespace sojourn {

/// How the level moves during one phase: like the number in a queue with several servers.
struct LevelRates {
  double up = 0;
  double down_per_level = 0;
  /// The rate when all servers are busy.
  double down_limit = 0;

  double down(std::size_t level) const {
    return std::min(static_cast<double>(level) * down_per_level, down_limit);
  }
  /// At high levels.
  double drift() const { return up - down_limit; }
};

/// The chain of the pairs (phase, level). Its matrix is never stored. Several chains may share one
/// phase process, which must outlive them. If that is distributed, all ranks ask for a figure
/// together.
struct Qbd {
  const PhaseProcess* phases = nullptr;
  /// One for each own phase.
  std::vector<LevelRates> level_rates;
  /// The highest level, if there is one.
  std::optional<std::size_t> max_level;

  /// The level from which on every phase falls at its `down_limit`.
  std::size_t first_uniform_level() const;

  /// The mean rate at which a high level falls. An unlimited chain is stable if it is positive.
  double mean_descent() const;

  /// Lists an own row of the chain truncated at `top_level`, whose state number * (top_level + 1) +
  /// level is the pair of that phase and level. It does not communicate.
  void list_row(std::size_t top_level, StateIndex state, std::vector<Transition>& out) const;
};

}  // namespace sojourn
