// The long-run tails of counts in a finite chain.
#pragma once

#include <functional>
#include <vector>

#include "engine/chain/sparse_generator.hpp"
#include "generators/tails/distribution.hpp"

namespace sojourn {

struct CountingChain {
  std::size_t states = 0;
  TransitionFunction transitions;
  std::vector<std::function<std::size_t(StateIndex)>> counts;
  /// Empty, or how fast the model's time runs in each state.
  std::vector<double> clock;
};

/// One tail for each count, with a point for each value from 0 up to the highest but one. The
/// bounds are proved. Throws LimitError.
std::vector<Tail> count_tails(const CountingChain& chain, SolveOptions options);

/// A rough forecast for `count_tails`, as in Cost.
double seconds_for_count_tails(double states, double transitions_of_a_state);

}  // namespace sojourn
