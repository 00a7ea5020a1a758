#include "approximations/qos_be/link_traffic.hpp"

#include <algorithm>
#include <numeric>

namespace sojourn::qos_be {

std::vector<WideReal> LinkTraffic::occupancy_weights() const {
  std::vector<WideReal> offered_units;
  offered_units.reserve(streams.size());
  for (const CallStream& stream : streams) offered_units.emplace_back(stream.load * stream.units);

  std::vector<WideReal> weights(capacity + 1);
  weights[0] = WideReal(1);
  for (std::uint32_t used = 1; used <= capacity; ++used) {
    WideReal sum;
    for (std::size_t s = 0; s < streams.size() && streams[s].units <= used; ++s) {
      sum += offered_units[s] * weights[used - streams[s].units];
    }
    weights[used] = sum * WideReal(1.0 / used);
  }
  return weights;
}

void LinkTraffic::update_blocking() {
  if (streams.empty()) return;
  const std::vector<WideReal> weights = occupancy_weights();
  std::vector<WideReal> weight_below(weights.size() + 1);
  std::partial_sum(weights.begin(), weights.end(), weight_below.begin() + 1);
  const WideReal total = weight_below.back();

  WideReal blocking;
  std::size_t first_blocking = weights.size();
  for (CallStream& stream : streams) {
    while (first_blocking > 0 && first_blocking + stream.units > weights.size()) {
      blocking += weights[--first_blocking];
    }
    stream.blocked = first_blocking == 0 ? 1 : std::min(1.0, (blocking / total).to_double());
    stream.admitted = (weight_below[first_blocking] / total).to_double();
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
