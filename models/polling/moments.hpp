// The first two moments of a polling system, and the conservation law that ties its waits together.
#pragma once

#include <span>
#include <vector>

#include "models/polling/system.hpp"

namespace sojourn::polling {

struct QueueMoments {
  /// It may be 0.
  double rate = 0;
  /// This is the squared coefficient of variation of the times between arrivals.
  double arrival_scv = 1;
  double service_mean = 0;
  double service_scv = 0;

  double load() const { return rate * service_mean; }
  double service_square() const { return service_mean * service_mean * (1 + service_scv); }
};

struct Moments {
  Discipline discipline = Discipline::one_limited;
  std::vector<QueueMoments> queues;
  /// These are the moments of all the switch-overs of a cycle together.
  double switchover_mean = 0;
  double switchover_variance = 0;

  double load() const;
};

Moments moments_of(const System& system);

/// For Poisson input, Σ weights[i] W[i] = total (Boxma and Groenendijk, "Pseudo-conservation laws
/// in cyclic-service systems").
struct ConservationLaw {
  std::vector<double> weights;
  double total = 0;

  explicit ConservationLaw(const Moments& moments);

  double weighted_sum(std::span<const double> waits) const;
  /// The multiple of `shape` that obeys the conservation law.
  std::vector<double> scaled(std::vector<double> shape) const;
};

}  // namespace sojourn::polling
