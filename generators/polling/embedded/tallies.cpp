#include "generators/polling/embedded/tallies.hpp"

#include <algorithm>
#include <cmath>

#include "generators/lyapunov/phase_equation.hpp"

namespace sojourn::polling {

void Tallies::add(const Tallies& other, double weight) {
  services += weight * other.services;
  waiting += weight * other.waiting;
  solver_error += std::abs(weight) * other.solver_error;
  cap_errors.resize(other.cap_errors.size());
  for (std::size_t q = 0; q < cap_errors.size(); ++q) {
    cap_errors[q] += std::abs(weight) * other.cap_errors[q];
  }
}

Tallier::Tallier(const traffic::Arrivals& arrivals) {
  const PhaseEquation phases(arrivals);
  const traffic::BatchMap& map = phases.map();
  const UntilExit::Vector promises = phases.solve(phases.packet_rates());
  const UntilExit::Vector distribution(phases.distribution().begin(), phases.distribution().end());
  const long double after_an_arrival = dot(distribution, times(map.d1, promises)) *
                                       map.mean_batch() / traffic::mean_rate_of(arrivals);
  const long double usual = after_an_arrival + map.more / map.last;
  for (const long double promise : promises)
    offsets_.push_back(static_cast<double>(promise - usual));
  longest_way_home_ = static_cast<double>(std::ranges::max(phases.hitting_times()));
}

Tallies Tallier::tally(const Marginal& starts) const {
  Tallies tallies;
  for (std::size_t waiting = starts.size(); waiting-- > 0;) {
    for (std::size_t phase = 0; phase < offsets_.size(); ++phase) {
      const double services = starts[waiting][phase];
      tallies.services += services;
      tallies.waiting += services * (static_cast<double>(waiting) + offsets_[phase]);
    }
  }
  return tallies;
}

double Tallier::largest_offset() const {
  return std::max(std::ranges::max(offsets_), -std::ranges::min(offsets_));
}

}  // namespace sojourn::polling
