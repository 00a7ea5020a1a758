// The chain that counts each class's active sources, without the states that overflows hardly
// ever pass.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "engine/chain/sparse_generator.hpp"
#include "models/multiplexer/link.hpp"

namespace sojourn::multiplexer {

/// State 0 stands for all the others. It has no input and is never left, so a path that escapes to
/// it does not overflow.
struct SourceStates {
  /// Ascending.
  std::vector<long double> input_rates;
  /// As in the whole chain.
  std::vector<long double> probabilities;
  SparseGenerator generator;
  /// The flow of probability to state 0, with each step weighted as for the importance.
  long double escape_rate = 0;
  /// Of all these states together.
  long double importance = 0;

  std::size_t size() const { return input_rates.size(); }
};

/// A state's importance is its probability, times a bound on the probability that a path through it
/// crosses the whole buffer. Gives the states whose importance is at least `least`, or nothing if
/// there are more than `most_states`. Classes that differ in name and count alone share one count.
std::optional<SourceStates> important_states(const Link& link, double capacity, long double least,
                                             std::size_t most_states);

}  // namespace sojourn::multiplexer
