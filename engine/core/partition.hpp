#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

namespace sojourn {

/// States are numbered in 32 bits, which saves a quarter of a matrix; transitions in 64.
using StateIndex = std::uint32_t;
inline constexpr std::size_t max_states = std::numeric_limits<StateIndex>::max();

/// Which rank holds which of some numbered items. Each holds one range, which may be empty.
class Partition {
 public:
  static Partition of_counts(std::span<const std::size_t> counts) {
    Partition partition;
    for (const std::size_t count : counts) partition.starts_.push_back(partition.total() + count);
    return partition;
  }

  static Partition even(std::size_t total, std::size_t ranks) {
    std::vector<std::size_t> counts(ranks, total / ranks);
    for (std::size_t rank = 0; rank < total % ranks; ++rank) ++counts[rank];
    return of_counts(counts);
  }

  std::size_t total() const { return starts_.back(); }
  std::size_t begin(std::size_t rank) const { return starts_[rank]; }
  std::size_t end(std::size_t rank) const { return starts_[rank + 1]; }
  std::size_t count(std::size_t rank) const { return end(rank) - begin(rank); }
  bool holds(std::size_t rank, std::size_t item) const {
    return begin(rank) <= item && item < end(rank);
  }

  std::size_t owner_of(std::size_t item) const {
    return static_cast<std::size_t>(std::ranges::upper_bound(starts_, item) - starts_.begin()) - 1;
  }

 private:
  std::vector<std::size_t> starts_{0};
};

}  // namespace sojourn
