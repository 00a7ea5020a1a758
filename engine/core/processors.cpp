#include "engine/core/processors.hpp"

#include <oneapi/tbb/info.h>

#include <algorithm>
#include <cmath>

#include "engine/core/control_group.hpp"

namespace sojourn {

std::size_t processors_within(double quota, std::size_t processors) {
  // Rounding down would leave the fraction of the quota unused.
  return static_cast<std::size_t>(
      std::max(1.0, std::min(std::ceil(quota), static_cast<double>(processors))));
}

std::size_t usable_processors() {
  // oneTBB's default follows the affinity mask, but not the quota.
  static const std::size_t count = processors_within(
      control_group_processors(), static_cast<std::size_t>(tbb::info::default_concurrency()));
  return count;
}

}  // namespace sojourn
