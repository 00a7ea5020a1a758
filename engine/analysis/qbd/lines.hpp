#pragma once

#include <algorithm>
#include <cstddef>
#include <span>

#include "engine/core/large_array.hpp"
#include "engine/core/parallel.hpp"

namespace sojourn::qbd {

/// A number for every state, stored as one line of levels for each phase. Lines are padded with
/// zeros to whole vectors of the widest kind, unless there is only one level.
template <class Real = double>
class Lines {
 public:
  static constexpr std::size_t padding = 8;

  static constexpr std::size_t stride_for(std::size_t levels) {
    return levels == 1 ? 1 : block_count(levels, padding) * padding;
  }

  Lines() = default;
  Lines(std::size_t phases, std::size_t levels)
      : phases_(phases), levels_(levels), values_(phases * stride_for(levels)) {
    set_to_zero();
  }

  std::size_t phases() const { return phases_; }
  std::size_t levels() const { return levels_; }
  std::size_t top() const { return levels_ - 1; }
  std::size_t stride() const { return stride_for(levels_); }

  Real* operator[](std::size_t phase) { return values_.data() + phase * stride(); }
  const Real* operator[](std::size_t phase) const { return values_.data() + phase * stride(); }

  /// Every number, the padding included.
  std::span<Real> all() { return values_; }
  std::span<const Real> all() const { return values_; }

  /// How many lines make a worthwhile task for a thread.
  std::size_t lines_in_a_block() const { return block_count(light_block, stride() + padding); }

  void set_to_zero() {
    for_each_block(values_.size(), light_block, [&](std::size_t begin, std::size_t end) {
      std::fill(values_.data() + begin, values_.data() + end, Real{0});
    });
  }

 private:
  std::size_t phases_ = 0;
  std::size_t levels_ = 0;
  LargeArray<Real> values_;
};

}  // namespace sojourn::qbd
