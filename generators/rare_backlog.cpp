#include "generators/rare_backlog.hpp"

#include <algorithm>
#include <cmath>

namespace sojourn {
namespace {

/// Whether the Perron root of D0 + e^θ D1 is below θ / h, as it is for every θ short of the decay
/// rate of the MAP/D/1 queue. Just then the elimination of θ / h - D0 - e^θ D1 has positive pivots.
bool tail_is_steeper(const traffic::BatchMap& map, double service_time, double theta) {
  const std::size_t phases = map.phases();
  traffic::Matrix rest = map.d0;
  for (std::size_t i = 0; i < phases; ++i) {
    for (std::size_t j = 0; j < phases; ++j) rest[i][j] += std::exp(theta) * map.d1[i][j];
  }
  for (std::size_t k = 0; k < phases; ++k) {
    const double pivot = theta / service_time - rest[k][k];
    if (!(pivot > 0)) return false;
    for (std::size_t i = k + 1; i < phases; ++i) {
      const double share = rest[i][k] / pivot;
      for (std::size_t j = k + 1; share != 0 && j < phases; ++j) rest[i][j] += share * rest[k][j];
    }
  }
  return true;
}

}  // namespace

double burst_backlog(const traffic::Arrivals& arrivals, double service_time) {
  if (traffic::renewal_gap_of(arrivals)) return 0;
  const traffic::BatchMap map = traffic::batch_map_of(arrivals);
  double flat = 1e-9;
  double steep = 20;
  while (steep > 1.1 * flat) {
    const double middle = std::sqrt(flat * steep);
    (tail_is_steeper(map, service_time, middle) ? flat : steep) = middle;
  }
  return 1 / std::expm1(steep);
}

double longest_phase_of(const traffic::Duration& duration) {
  const auto law = traffic::phase_type_of(duration);
  double longest = 0;
  for (std::size_t phase = 0; law && phase < law->phases(); ++phase) {
    longest = std::max(longest, -1 / law->s[phase][phase]);
  }
  return longest;
}

}  // namespace sojourn
