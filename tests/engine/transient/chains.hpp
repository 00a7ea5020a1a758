// Chains whose transient distributions are known, and a reference in high precision for any small
// chain.
#pragma once

#include <cmath>
#include <vector>

#include "engine/chain/sparse_generator.hpp"
#include "tests/support/check_bounded.hpp"
#include "tests/support/draws.hpp"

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

/// Row 0 of exp(Q time), from a computation in 100 digits that shares nothing with the engine.
std::vector<long double> reference_distribution(const SparseGenerator& generator, double time);

}  // namespace sojourn::test
