#include "models/multiplexer/equivalent_capacity.hpp"

#include <algorithm>
#include <limits>

namespace sojourn::multiplexer {
namespace {

/// Long doubles hold any product of parameters.
using Real = long double;

Real capacity_of_one(const Source& source, Real decay_rate) {
  const Real share = source.utilization;
  const Real w = decay_rate * source.mean_burst * (1 - share) * source.peak_rate;
  const Real root = std::sqrt((w - 1) * (w - 1) + 4 * share * w);
  // Two forms of one root, so that neither cancels.
  return source.peak_rate * (w >= 1 ? (w - 1 + root) / (2 * w) : 2 * share / (1 - w + root));
}

Real capacity_of_all(const Link& link, Real decay_rate) {
  Real sum = 0;
  for (const Source& source : link.sources) {
    sum += source.count * capacity_of_one(source, decay_rate);
  }
  return sum;
}

}  // namespace

double equivalent_capacity(const Link& link, Real decay_rate) {
  return static_cast<double>(capacity_of_all(link, decay_rate));
}

Real decay_rate_at(const Link& link, double capacity) {
  if (capacity <= mean_rate(link)) return 0;
  Real low = 1e-300L;
  Real high = 1e300L;
  while (high > low * (1 + 1e-17L)) {
    const Real middle = std::sqrt(low * high);
    (capacity_of_all(link, middle) < capacity ? low : high) = middle;
  }
  return low;
}

double log_loss_ceiling(const Link& link, double capacity) {
  // exp(z content) times a factor v >= 1 for each active source is a martingale. The buffer fills
  // in a state whose rate is above the capacity, which sets a floor under the product of factors.
  const Real z = decay_rate_at(link, capacity * (1 - same_rate_tolerance));
  Real log_mean_factor = 0;
  Real least_log_factor_per_rate = std::numeric_limits<Real>::infinity();
  for (const Source& source : link.sources) {
    if (source.count == 0) continue;
    const Real factor_less_one = z * capacity_of_one(source, z) / source.on_rate();
    log_mean_factor += source.count * std::log1p(source.utilization * factor_less_one);
    least_log_factor_per_rate =
        std::min(least_log_factor_per_rate, std::log1p(factor_less_one) / source.peak_rate);
  }
  const Real ceiling = std::log(peak_rate(link) / static_cast<Real>(mean_rate(link))) +
                       log_mean_factor - least_log_factor_per_rate * capacity - z * link.buffer;
  return static_cast<double>(std::clamp(ceiling, -1e300L, 0.0L));
}

}  // namespace sojourn::multiplexer
