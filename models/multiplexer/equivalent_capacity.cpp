#include "models/multiplexer/equivalent_capacity.hpp"

#include <algorithm>
#include <utility>

namespace sojourn::multiplexer {
namespace {

/// Long doubles hold any product of parameters.
using Real = long double;

Real capacity_of_one(const Source& source, Real decay_rate) {
  const Real share = source.utilization;
  const Real w = decay_rate * source.mean_burst * (1 - share) * source.peak_rate;
  const Real root = std::sqrt((w - 1) * (w - 1) + 4 * share * w);
  // The root has two forms, and the one that does not cancel is taken.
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

Martingale::Martingale(const Link& link, double capacity)
    : decay_rate(decay_rate_at(link, capacity * (1 - same_rate_tolerance))) {
  std::vector<std::pair<Real, Real>> prices_and_rates;
  for (const Source& source : link.sources) {
    log_factors.push_back(
        std::log1p(decay_rate * capacity_of_one(source, decay_rate) / source.on_rate()));
    prices_and_rates.emplace_back(log_factors.back() / source.peak_rate,
                                  static_cast<Real>(source.count) * source.peak_rate);
  }
  // Fill the capacity with the cheapest sources, as if they could be divided.
  std::ranges::sort(prices_and_rates);
  Real unfilled = capacity * (1 - same_rate_tolerance);
  for (const auto& [price, rate] : prices_and_rates) {
    log_floor += price * std::min(rate, unfilled);
    unfilled -= std::min(rate, unfilled);
  }
}

double log_loss_ceiling(const Link& link, double capacity) {
  const Martingale martingale(link, capacity);
  Real ceiling = std::log(peak_rate(link) / static_cast<Real>(mean_rate(link))) -
                 martingale.log_floor - martingale.decay_rate * link.buffer;
  for (std::size_t k = 0; k < link.sources.size(); ++k) {
    const Source& source = link.sources[k];
    ceiling +=
        source.count * std::log1p(source.utilization * std::expm1(martingale.log_factors[k]));
  }
  return static_cast<double>(std::clamp(ceiling, -1e300L, 0.0L));
}

}  // namespace sojourn::multiplexer
