#include "generators/polling/embedded/tallies.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/until_exit.hpp"

namespace sojourn::polling {

void Tallies::add(const Tallies& other, double weight) {
  services += weight * other.services;
  waiting += weight * other.waiting;
  at_cap += std::abs(weight) * other.at_cap;
  services_error += std::abs(weight) * other.services_error;
  waiting_error += std::abs(weight) * other.waiting_error;
}

BoundedValue Tallies::wait(double rate) const {
  const double mean = waiting / services;
  return {mean / rate,
          (waiting_error + std::abs(mean) * services_error) / std::abs(services) / rate};
}

Tallier::Tallier(const traffic::Arrivals& arrivals) {
  const traffic::BatchMap map = traffic::batch_map_of(arrivals);
  const std::vector<double> law = traffic::phase_law_of(arrivals);
  const long double rate = traffic::mean_rate_of(arrivals);
  traffic::Matrix moves = map.d0;
  UntilExit::Vector rates(map.phases());
  UntilExit::Vector after_arrival(map.phases());
  for (std::size_t i = 0; i < map.phases(); ++i) {
    for (std::size_t j = 0; j < map.phases(); ++j) {
      moves[i][j] += map.d1[i][j];
      rates[i] += map.d1[i][j] * map.mean_batch();
      after_arrival[j] += law[i] * map.d1[i][j] * map.mean_batch() / rate;
    }
  }
  // Against the likeliest phase, another promises the arrivals on its way there, less their mean.
  UntilExit::Vector promises(map.phases());
  if (map.phases() > 1) {
    const auto home = static_cast<std::size_t>(std::ranges::max_element(law) - law.begin());
    const UntilExit way = UntilExit::entering(moves, home);
    std::ranges::transform(way.gains(rates), way.lifetimes(), promises.begin(),
                           [&](long double gain, long double time) { return gain - rate * time; });
    promises[home] = 0;
    UntilExit::Vector times = way.lifetimes();
    times[home] = 0;
    longest_way_home_ = static_cast<double>(std::ranges::max(times));
  }
  const long double usual = dot(after_arrival, promises) + map.more / map.last;
  for (const long double promise : promises)
    offsets_.push_back(static_cast<double>(promise - usual));
}

Tallies Tallier::tally(const Marginal& starts, std::size_t cap) const {
  Tallies tallies;
  for (std::size_t waiting = starts.size(); waiting-- > 0;) {
    for (std::size_t phase = 0; phase < offsets_.size(); ++phase) {
      const double services = starts[waiting][phase];
      tallies.services += services;
      tallies.waiting += services * (static_cast<double>(waiting) + offsets_[phase]);
      if (waiting + 1 >= cap) tallies.at_cap += std::abs(services);
    }
  }
  return tallies;
}

double Tallier::largest_offset() const {
  return std::max(std::ranges::max(offsets_), -std::ranges::min(offsets_));
}

}  // namespace sojourn::polling
