// A race between exponential clocks whose rates change one at a time.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <vector>

namespace sojourn::simulation {

/// A binary tree of sums. Each is recomputed from its two parts, so rounding never builds up.
class RateTree {
 public:
  struct Winner {
    std::size_t clock;
    /// The rest is uniform below the clock's rate, so it can pick among the clock's own events.
    double rest;
  };

  explicit RateTree(std::size_t clocks)
      : leaves_(std::bit_ceil(std::max<std::size_t>(clocks, 1))), sums_(2 * leaves_) {}

  /// The levels that a change or a draw passes.
  static double depth(std::size_t clocks) { return static_cast<double>(std::bit_width(clocks)); }

  double total() const { return sums_[1]; }

  void set(std::size_t clock, double rate) {
    std::size_t node = leaves_ + clock;
    if (sums_[node] == rate) return;
    for (sums_[node] = rate; node > 1; node /= 2) {
      rate += sums_[node ^ 1U];
      sums_[node / 2] = rate;
    }
  }

  /// The winner is never a clock whose rate is 0.
  Winner draw(double uniform) const {
    double rest = uniform * total();
    std::size_t node = 1;
    while (node < leaves_) {
      const double left = sums_[2 * node];
      // This is written without a branch, which no processor could predict.
      const std::size_t right = static_cast<std::size_t>(rest >= left) &
                                static_cast<std::size_t>(sums_[2 * node + 1] > 0);
      rest -= left * static_cast<double>(right);
      node = 2 * node + right;
    }
    return {node - leaves_, rest};
  }

 private:
  std::size_t leaves_;
  std::vector<double> sums_;
};

}  // namespace sojourn::simulation
