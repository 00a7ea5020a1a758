#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "engine/sparse_generator.hpp"

namespace sojourn {

/// A point with whole coordinates for every phase. It tells the solver how to lump: phases whose
/// points lie side by side are alike.
struct Lattice {
  std::size_t dimensions = 0;
  /// The coordinates of phase p start at p * dimensions.
  std::vector<std::uint32_t> coordinates;

  std::uint32_t at(std::size_t phase, std::size_t dimension) const {
    return coordinates[phase * dimensions + dimension];
  }
};

/// A process that runs by itself and sets the rates of a level.
struct PhaseProcess {
  /// Must be irreducible.
  SparseGenerator generator;
  /// The logarithm of the stationary law, which would underflow in a large system. The error bounds
  /// need it to be right within 1%; the solvers need nearly all its digits to reach a tolerance.
  std::vector<double> log_law;
  Lattice lattice;

  std::size_t size() const { return generator.states(); }
  std::size_t likeliest() const;
  std::vector<double> law() const;
};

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
/// phase process, which must outlive them.
struct PhaseLevelChain {
  const PhaseProcess* phases = nullptr;
  /// One for each phase.
  std::vector<LevelRates> level_rates;
  /// The highest level, if there is one.
  std::optional<std::size_t> max_level;

  /// The level from which on every phase falls at its `down_limit`.
  std::size_t first_uniform_level() const;

  /// The mean rate at which a high level falls. An unlimited chain is stable if it is positive.
  double mean_descent() const;

  /// Lists one row of the chain cut at `top_level`, whose state phase * (top_level + 1) + level is
  /// the pair (phase, level).
  void list_row(std::size_t top_level, StateIndex state, std::vector<Transition>& out) const;
};

}  // namespace sojourn
