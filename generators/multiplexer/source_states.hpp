// The chain that counts each class's active sources, without the states that overflows hardly
// ever pass.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <vector>

#include "engine/chain/sparse_generator.hpp"
#include "models/multiplexer/link.hpp"

namespace sojourn::multiplexer {

/// A binomial distribution is built outwards from its mode, so that no factorial is formed. It ends
/// where a probability falls below `smallest` times that of the mode.
struct Binomial {
  Binomial() = default;
  Binomial(std::uint64_t count, long double share, long double smallest);

  /// The probabilities are those of the numbers from `first` on.
  std::uint64_t first = 0;
  std::deque<long double> probabilities{1};
};

/// State 0 stands for all the others. It has no input and is never left, so a path that escapes to
/// it does not overflow.
struct SourceStates {
  /// The states ascend by their input rates.
  std::vector<long double> input_rates;
  /// Each state has its stationary probability in the whole chain.
  std::vector<long double> probabilities;
  SparseGenerator generator;
  /// The flow of probability to state 0, with each step weighted as for the importance.
  long double escape_rate = 0;
  /// This is the importance of all these states together.
  long double importance = 0;

  std::size_t size() const { return input_rates.size(); }
};

/// A state's importance is its probability, times a bound on the probability that a path through it
/// crosses the whole buffer. Gives the states whose importance is at least `least`, or nothing if
/// there are more than `most_states`. Classes that differ in name and count alone share one count.
std::optional<SourceStates> important_states(const Link& link, double capacity, long double least,
                                             std::size_t most_states);

}  // namespace sojourn::multiplexer
