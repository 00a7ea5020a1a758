// One link by itself, offered Poisson calls of several sizes.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/dense/wide_real.hpp"

namespace sojourn::qos_be {

/// A stream is all the calls of one size that are offered to a link.
struct CallStream {
  std::uint32_t units = 0;
  /// The sum of a_jk over its flows.
  double load = 0;
  /// The sum of mu_k a_jk.
  double arrival_rate = 0;
  /// L_jk and 1 - L_jk. Both are kept, for either may be too small to be had from the other.
  double blocked = 0;
  double admitted = 1;
};

struct LinkTraffic {
  std::uint32_t capacity = 0;
  /// The streams are sorted by ascending units.
  std::vector<CallStream> streams;

  /// The weight g(c) of each number of used units, by the recursion of Kaufman and Roberts:
  /// g(0) = 1 and c g(c) = sum of a b g(c - b) over the streams.
  std::vector<WideDouble> occupancy_weights() const;

  /// Sets each stream's `blocked` and `admitted` from the loads.
  void update_blocking();

  double carried_units() const;
  double lost_units() const;
};

}  // namespace sojourn::qos_be
