#pragma once

#include <array>

#include "models/rt_nrt/cell.hpp"

namespace sojourn::rt_nrt {

/// The calls that a class would hold on unlimited channels.
struct OfferedTraffic {
  /// The first three. Batches have only two.
  std::array<long double, 3> factorial_moments{};

  long double load() const { return factorial_moments[0]; }
  /// The variance over the mean.
  long double peakedness() const { return 1 + factorial_moments[1] / load() - load(); }
};

OfferedTraffic offered_traffic(const CallClass& calls);

}  // namespace sojourn::rt_nrt
