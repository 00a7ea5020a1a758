// The chain that counts each class's active sources, without the states that are too unlikely to
// matter.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "engine/sparse_generator.hpp"
#include "models/multiplexer/link.hpp"

namespace sojourn::multiplexer {

struct SourceStates {
  /// Ascending.
  std::vector<long double> input_rates;
  /// As in the whole chain: it is reversible, so leaving states out keeps the others' ratios.
  std::vector<long double> probabilities;
  SparseGenerator generator;
  /// How often, in a unit of time, the whole chain steps from these states to the others.
  long double escape_rate = 0;

  std::size_t size() const { return input_rates.size(); }
};

/// The states whose probability is at least `least`; empty if there are more than `most_states`.
/// Classes that differ in name and count alone share one count.
std::optional<SourceStates> likely_states(const Link& link, long double least,
                                          std::size_t most_states);

}  // namespace sojourn::multiplexer
