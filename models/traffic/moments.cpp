// The moments of durations and arrival processes. They are worked out in extended precision, and up
// to the central moments nothing is subtracted, so stiff phases cost no digits.
#include <algorithm>
#include <cmath>

#include "engine/dense/fundamental_matrix.hpp"
#include "models/traffic/arrivals.hpp"
#include "models/traffic/duration.hpp"

namespace sojourn::traffic {
namespace {

using Real = long double;
using Vector = FundamentalMatrix::Vector;

Vector phase_distribution(const BatchMap& map) {
  return small_chain_distribution(map.phase_rates(), 0);
}

Vector batch_rates(const BatchMap& map) { return times(map.d1, Vector(map.phases(), 1)); }

/// The k-th moment of a phase-type distribution is k! start N^k 1.
Real moment(const Vector& start, const FundamentalMatrix& fundamental, unsigned order) {
  Vector term(start.size(), 1);
  Real factorial = 1;
  for (unsigned k = 1; k <= order; factorial *= k++) term = fundamental.gains(term);
  return factorial * dot(start, term);
}

}  // namespace

double moment_of(const Duration& duration, unsigned order) {
  if (const auto* fixed = std::get_if<Deterministic>(&duration)) {
    return std::pow(fixed->mean, order);
  }
  if (const auto* erlang = std::get_if<Erlang>(&duration)) {
    Real product = 1;
    for (unsigned k = 0; k < order; ++k) {
      product *= Real{erlang->mean} * (erlang->stages + k) / erlang->stages;
    }
    return static_cast<double>(product);
  }
  const PhaseType distribution = phase_type_of(duration).value();
  const FundamentalMatrix fundamental(distribution.s,
                                      {distribution.exits.begin(), distribution.exits.end()});
  return static_cast<double>(
      moment({distribution.alpha.begin(), distribution.alpha.end()}, fundamental, order));
}

std::vector<double> phase_distribution_of(const Arrivals& arrivals) {
  if (const auto* erlang = std::get_if<ErlangArrivals>(&arrivals)) {
    std::vector<double> uniform(erlang->stages, 1.0 / erlang->stages);
    return uniform;
  }
  const Vector distribution = phase_distribution(batch_map_of(arrivals));
  return {distribution.begin(), distribution.end()};
}

double mean_rate_of(const Arrivals& arrivals) {
  return std::visit(
      [&](const auto& process) {
        if constexpr (requires { process.rate; }) {
          return process.rate;
        } else {
          const BatchMap map = batch_map_of(arrivals);
          return static_cast<double>(dot(phase_distribution(map), batch_rates(map)));
        }
      },
      arrivals);
}

Interarrival interarrival_of(const Arrivals& arrivals) {
  if (const std::optional<Duration> gap = renewal_gap_of(arrivals)) {
    return {{mean_of(*gap), moment_of(*gap, 2), moment_of(*gap, 3)}, scv_of(*gap), 0};
  }
  const BatchMap map = batch_map_of(arrivals);
  const Vector rates = batch_rates(map);
  const FundamentalMatrix gap(map.d0, rates);
  // A gap starts in the phase that an arrival leaves behind.
  const Vector distribution = phase_distribution(map);
  const Real rate = dot(distribution, rates);
  Vector start(map.phases());
  for (std::size_t i = 0; i < start.size(); ++i) {
    add_multiple(start.data(), distribution[i] / rate, map.d1[i].data(), start.size());
  }

  const Real mean = moment(start, gap, 1);
  const Real square = moment(start, gap, 2);
  const Real variance = square - mean * mean;
  const Vector next_gap = gap.gains(times(map.d1, gap.lifetimes()));
  const Real covariance = dot(gap.times_from(start), next_gap) - mean * mean;
  return {{static_cast<double>(mean), static_cast<double>(square),
           static_cast<double>(moment(start, gap, 3))},
          static_cast<double>(variance / (mean * mean)),
          // Every arrival of an IPP leaves it in the same phase.
          std::holds_alternative<Ipp>(arrivals) ? 0 : static_cast<double>(covariance / variance)};
}

double slowest_cycle_of(const Arrivals& arrivals) {
  const BatchMap map = batch_map_of(arrivals);
  const Real rate = mean_rate_of(arrivals);
  Real slowest = map.mean_batch() / rate;
  if (map.phases() == 1 || std::holds_alternative<ErlangArrivals>(arrivals)) {
    return static_cast<double>(slowest);
  }
  const Vector distribution = phase_distribution(map);
  const Vector arrival_rates = batch_rates(map);
  const std::size_t home = std::ranges::max_element(distribution) - distribution.begin();
  const FundamentalMatrix trip = FundamentalMatrix::entering(map.phase_rates(), home);
  for (std::size_t i = 0; i < distribution.size(); ++i) {
    Vector start(distribution.size());
    start[i] = 1;
    // One round trip spends this time in phase i, which is that phase's share of all its time.
    const Real stay = trip.times_from(start)[i];
    const Real deviation = arrival_rates[i] - rate;
    const Real weight = distribution[i] * std::max<Real>(1, deviation * deviation * stay / rate);
    if (i != home && weight > 1e-4) slowest = std::max(slowest, stay / distribution[i]);
  }
  return static_cast<double>(slowest);
}

}  // namespace sojourn::traffic
