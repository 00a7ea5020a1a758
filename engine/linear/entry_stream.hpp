// Part of a matrix as one flat list. A sweep over it has no loop for each row, and so none of the
// mispredicted branches that short rows of unequal length cause.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/core/large_array.hpp"
#include "engine/core/partition.hpp"

namespace sojourn {

/// Entries are appended from the highest source down.
class EntryStream {
 public:
  struct Entry {
    StateIndex target;
    float probability;
  };

  static constexpr std::size_t bytes_for_an_entry = 9;
  /// A block has so few sources that a byte tells them apart.
  static constexpr std::size_t sources_in_a_block = 256;

  /// Room that is never written takes no memory.
  explicit EntryStream(std::size_t room = 0)
      : entries_(room + 1 + 2 * look_ahead), sources_(room + 1 + look_ahead) {}

  /// An entry that is not wanted is overwritten by the next, for a branch would be mispredicted.
  void append(std::size_t source, Entry entry, bool is_wanted = true) {
    entries_[end_] = entry;
    sources_[end_] = static_cast<Place>(source % sources_in_a_block);
    end_ += is_wanted ? 1 : 0;
  }

  /// A call must follow the last entry from each block of sources, of which `source` is one.
  void close_block(std::size_t source);

  std::size_t size() const { return end_ - look_ahead; }
  std::span<const Entry> entries(std::size_t begin, std::size_t end) const {
    return {entries_.data() + look_ahead + begin, end - begin};
  }

  /// Add each source's value, times the probabilities, to the sums of its targets. If the two
  /// arrays are the same, that solves a triangular system.
  void push_downward(const float* values, float* sums) const;
  void push_upward(const float* values, float* sums) const;

  /// Multiplies each probability by the factor of its target over that of its source.
  void rescale(const double* factors);

 private:
  /// Unlike a plain byte, this cannot alias, so storing one does not make the compiler reload.
  enum class Place : std::uint8_t {};

  struct Block {
    std::size_t lowest_source;
    std::size_t highest_source;
    std::size_t begin;
    std::size_t end;

    std::size_t base() const { return lowest_source - lowest_source % sources_in_a_block; }
  };

  /// Entries are prefetched this far ahead, so that many are left unused at both ends.
  static constexpr std::size_t look_ahead = 256;

  template <std::ptrdiff_t Stride>
  void push(const Block& block, const float* values, float* sums) const;

  std::vector<Block> blocks_;
  LargeArray<Entry> entries_;
  LargeArray<Place> sources_;
  std::size_t end_ = look_ahead;
};

}  // namespace sojourn
