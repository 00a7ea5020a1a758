#include "models/packet_network/equivalent_source.hpp"

#include <limits>

#include "engine/dense/fundamental_matrix.hpp"
#include "models/multiplexer/equivalent_capacity.hpp"

namespace sojourn::packet_network {
namespace {

/// The variance of the count over its mean, over a long interval.
double dispersion_of(const traffic::BatchMap& map, const std::vector<double>& phase_distribution) {
  if (map.phases() == 1) return 1;
  const FundamentalMatrix::Vector distribution(phase_distribution.begin(),
                                               phase_distribution.end());
  const FundamentalMatrix::Vector rates = times(map.d1, FundamentalMatrix::Vector(map.phases(), 1));
  const long double rate = dot(distribution, rates);
  // The arrivals beyond the mean that a start in each phase brings, up to a constant.
  const FundamentalMatrix cycle = FundamentalMatrix::entering(map.phase_rates(), 0);
  FundamentalMatrix::Vector surplus = cycle.gains(rates);
  const FundamentalMatrix::Vector lifetimes = cycle.lifetimes();
  for (std::size_t i = 0; i < map.phases(); ++i) surplus[i] -= rate * lifetimes[i];
  return static_cast<double>(
      1 + 2 * (dot(distribution, times(map.d1, surplus)) / rate - dot(distribution, surplus)));
}

}  // namespace

EquivalentSource::EquivalentSource(const Flow& flow)
    : steady_bit_rate_(flow.rate() * flow.mean_length()),
      granularity_(moment_of(flow.length, 2) / flow.mean_length() / 2) {
  const double length = flow.mean_length();
  if (const std::optional<traffic::Duration> gap = traffic::renewal_gap_of(flow.arrivals)) {
    granularity_ += (traffic::scv_of(*gap) - 1) * length / 2;
    return;
  }
  const traffic::BatchMap map = traffic::batch_map_of(flow.arrivals);
  if (map.phases() != 2 || map.d1[0][1] > 0 || map.d1[1][0] > 0) {
    granularity_ +=
        (dispersion_of(map, traffic::phase_distribution_of(flow.arrivals)) - 1) * length / 2;
    return;
  }
  const std::size_t high = map.d1[0][0] > map.d1[1][1] ? 0 : 1;
  const std::size_t low = 1 - high;
  steady_bit_rate_ = map.d1[low][low] * length;
  on_off_.sources.push_back(
      {.count = 1,
       .peak_rate = (map.d1[high][high] - map.d1[low][low]) * length,
       .utilization = map.d0[low][high] / (map.d0[low][high] + map.d0[high][low]),
       .mean_burst = 1 / map.d0[high][low]});
}

double EquivalentSource::capacity(double decay_rate) const {
  if (decay_rate * granularity_ >= 1) return std::numeric_limits<double>::infinity();
  const double factor = 1 / (1 - decay_rate * granularity_);
  if (on_off_.sources.empty()) return factor * steady_bit_rate_;
  // A peak that is higher by a factor is like a decay rate that is, in a unit of that many bits.
  return factor *
         (steady_bit_rate_ + multiplexer::equivalent_capacity(on_off_, factor * decay_rate));
}

}  // namespace sojourn::packet_network
