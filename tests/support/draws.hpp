#pragma once

#include <cmath>
#include <cstdint>
#include <random>
#include <vector>

#include "engine/chain/sparse_generator.hpp"

namespace sojourn::test {

/// Draws the same numbers with every standard library.
class Draws {
 public:
  explicit Draws(std::uint64_t seed) : random_(seed) {}

  StateIndex below(StateIndex count) { return static_cast<StateIndex>(random_() % count); }
  /// Spread evenly in its logarithm.
  double decades(double low, double high) {
    return std::pow(10.0, low + (high - low) * below(1000) / 1000);
  }

  /// Often reducible, and as stiff as its rates are apart.
  SparseGenerator chain(StateIndex states, double low, double high) {
    std::vector<std::vector<Transition>> rows(states);
    for (std::vector<Transition>& row : rows) {
      for (StateIndex left = below(4); left > 0; --left) {
        row.push_back({below(states), decades(low, high)});
      }
    }
    return SparseGenerator::assemble(states, [&](StateIndex i, auto& out) { out = rows[i]; });
  }

 private:
  std::mt19937_64 random_;
};

}  // namespace sojourn::test
