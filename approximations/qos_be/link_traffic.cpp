#include "approximations/qos_be/link_traffic.hpp"

#include <algorithm>
#include <numeric>

namespace sojourn::qos_be {

std::vector<WideDouble> LinkTraffic::occupancy_weights() const {
  std::vector<WideDouble> offered_units;
  offered_units.reserve(streams.size());
  for (const CallStream& stream : streams) offered_units.emplace_back(stream.load * stream.units);

  std::vector<WideDouble> weights(capacity + 1);
  weights[0] = WideDouble(1);
  for (std::uint32_t used = 1; used <= capacity; ++used) {
    WideDouble sum;
    for (std::size_t s = 0; s < streams.size() && streams[s].units <= used; ++s) {
      sum += offered_units[s] * weights[used - streams[s].units];
    }
    weights[used] = sum * WideDouble(1.0 / used);
  }
  return weights;
}

void LinkTraffic::update_blocking() {
  if (streams.empty()) return;
  const std::vector<WideDouble> weights = occupancy_weights();
  std::vector<WideDouble> weight_below(weights.size() + 1);
  std::partial_sum(weights.begin(), weights.end(), weight_below.begin() + 1);
  const WideDouble total = weight_below.back();

  WideDouble blocking;
  std::size_t first_blocking = weights.size();
  for (CallStream& stream : streams) {
    while (first_blocking > 0 && first_blocking + stream.units > weights.size()) {
      blocking += weights[--first_blocking];
    }
    stream.blocked = first_blocking == 0 ? 1 : std::min(1.0, (blocking / total).narrowed());
    stream.admitted = (weight_below[first_blocking] / total).narrowed();
  }
}

double LinkTraffic::carried_units() const {
  double sum = 0;
  for (const CallStream& stream : streams) sum += stream.units * stream.load * stream.admitted;
  return sum;
}

double LinkTraffic::lost_units() const {
  double sum = 0;
  for (const CallStream& stream : streams) sum += stream.units * stream.load * stream.blocked;
  return sum;
}

}  // namespace sojourn::qos_be
