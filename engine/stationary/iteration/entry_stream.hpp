// Half of a matrix as one flat list. A sweep over it has no loop for each row, and so none of the
// mispredicted branches that short rows of unequal length cause.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "engine/stationary/iteration/flow_operator.hpp"

namespace sojourn::stationary {

/// The jump probabilities within one part that lead in one direction, in the order in which a sweep
/// meets their sources.
class EntryStream {
 public:
  static constexpr std::size_t bytes_for_an_entry = 9;

  EntryStream() = default;
  /// The chain must be stored.
  EntryStream(const FlowOperator& flows, FlowOperator::Part part, Direction direction);

  /// Adds each source's value, times the probabilities, to the sums of its targets. If the two
  /// arrays are the same, that solves a triangular system.
  void push(const float* values, float* sums) const;

 private:
  struct Entry {
    StateIndex target;
    float chance;
  };

  /// So few sources that a byte tells them apart.
  struct Block {
    std::size_t lowest_source;
    std::size_t end;
  };

  std::vector<Block> blocks_;
  LargeArray<Entry> entries_;
  LargeArray<std::uint8_t> sources_;
};

}  // namespace sojourn::stationary
