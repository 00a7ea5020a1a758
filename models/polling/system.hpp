// One server that visits queues in a cycle, after Sarachik, Panwar et al.
#pragma once

#include <string>
#include <vector>

#include "models/traffic/arrivals.hpp"
#include "models/traffic/duration.hpp"

namespace sojourn::polling {

enum class Discipline {
  one_limited,  ///< at most one packet a visit
  exhaustive,   ///< until the queue is empty
  gated,        ///< the packets that were present when the visit began
};

struct Queue {
  std::string name;
  traffic::Arrivals arrivals;
  traffic::Duration service;
  /// The time to move on from this queue.
  traffic::Duration switchover;

  double rate() const { return traffic::mean_rate_of(arrivals); }
  double load() const { return rate() * traffic::mean_of(service); }
};

struct System {
  Discipline discipline = Discipline::one_limited;
  /// The queues are in the order of the visits.
  std::vector<Queue> queues;

  double load() const;
  /// The mean of all the switch-overs of a cycle together.
  double switchover_mean() const;
  double cycle_mean() const { return switchover_mean() / (1 - load()); }
  /// Whatever the kind of the processes is called.
  bool has_poisson_input() const;
};

/// Throws ParameterError, for an unstable system too.
void check_parameters(const System& system);

}  // namespace sojourn::polling
