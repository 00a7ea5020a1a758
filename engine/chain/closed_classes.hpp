// The closed classes of a chain, whether it is distributed or not. The functions that take a
// context are collective, and throw LimitError at its deadline.
#pragma once

#include <vector>

#include "engine/chain/sparse_generator.hpp"

namespace sojourn {

struct ClosedClasses {
  static constexpr StateIndex transient = max_states;
  /// The number of classes of the whole chain.
  std::size_t count = 0;
  /// For each own state, the least state of its closed class, or `transient`.
  std::vector<StateIndex> root_of;
};

ClosedClasses closed_classes(const SparseGenerator& chain, const Context& context);

/// Gives each own state the least label of the states that lead to it, itself included. A state
/// without a label has `max_states`.
std::vector<StateIndex> flood(const SparseGenerator& chain, std::vector<StateIndex> labels,
                              const Context& context);

}  // namespace sojourn
