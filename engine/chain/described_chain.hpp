#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

#include "engine/chain/sparse_generator.hpp"

namespace sojourn {

/// A finite chain that is listed state by state, so that it can be written without being stored.
/// Its functions own what they need. They are called from several threads, and more than once for
/// a state.
struct DescribedChain {
  /// Its long-run mean is one of the model's measures.
  struct StateReward {
    std::string name;
    std::function<double(StateIndex)> earned_in;
  };

  /// One of the counts that together say what a state stands for.
  struct Variable {
    std::string name;
    std::function<std::size_t(StateIndex)> value_in;
  };

  std::size_t states = 0;
  TransitionFunction transitions;
  StateIndex initial = 0;
  std::vector<StateReward> rewards;
  std::vector<Variable> variables;
  /// How the chain differs from its model, such as where a queue was cut.
  std::vector<std::string> notes;
};

}  // namespace sojourn
