// Chains whose transient laws are known, and a reference in high precision for any small chain.
#pragma once

#include <cmath>
#include <cstdint>
#include <random>
#include <vector>

#include "engine/solve_summary.hpp"
#include "engine/sparse_generator.hpp"
#include "tests/support/catch.hpp"

namespace sojourn::test {

/// State 0 leads to state 1 at rate `up`, and back at rate `down`.
inline SparseGenerator flip_flop(double up, double down) {
  return SparseGenerator::assemble(2, [=](StateIndex state, std::vector<Transition>& out) {
    out.push_back({1 - state, state == 0 ? up : down});
  });
}

/// Counts events of a Poisson process up to `last`. With a positive `buzz`, each count is a pair of
/// states that swap at that rate, which makes the chain stiff and changes nothing else.
inline SparseGenerator counter(StateIndex last, double rate, double buzz = 0) {
  const StateIndex width = buzz > 0 ? 2 : 1;
  return SparseGenerator::assemble(std::size_t{width} * (last + 1),
                                   [=](StateIndex state, auto& out) {
                                     if (state / width < last) out.push_back({state + width, rate});
                                     if (buzz > 0) out.push_back({state ^ 1U, buzz});
                                   });
}

inline long double poisson(long double mean, std::size_t count) {
  const auto n = static_cast<long double>(count);
  return std::exp(n * std::log(mean) - mean - std::lgamma(n + 1));
}

/// Checks that a value lies within its bound of the truth, and that the bound meets the tolerance.
inline void check_bounded(const BoundedValue& x, long double truth, double tolerance = 1e-6) {
  CAPTURE(x.value, x.error_bound, truth);
  CHECK(std::abs(x.value - truth) <= x.error_bound);
  CHECK(x.meets(tolerance));
}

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

/// Row 0 of exp(Q time), from a computation in 100 digits that shares nothing with the engine.
std::vector<long double> reference_law(const SparseGenerator& generator, double time);

}  // namespace sojourn::test
