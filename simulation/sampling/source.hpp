// The packets of a first-come queue, drawn only when their turn comes. A queue is then no more than
// the arrival time of its oldest packet, which lies ahead if it is empty.
#pragma once

#include <algorithm>

#include "simulation/sampling/samplers.hpp"

namespace sojourn::simulation {

/// A source says how packets come to a queue, and what one transmission takes.
struct Source {
  /// `total_rate` is that of all the server's sources.
  Source(const traffic::Arrivals& process, const traffic::Duration& duration, double total_rate)
      : arrivals(process), service(duration) {
    const double rate = traffic::mean_rate_of(process);
    // A source too faint to be noticed by the others must not keep them from settling.
    const double weight = rate * traffic::mean_of(duration) * (1 + traffic::scv_of(duration));
    if (std::max(weight, rate / total_rate) < 1e-6) return;
    // The services that make up the second moment come once in about 1 + scv packets.
    slowest_time =
        std::max(traffic::slowest_cycle_of(process), (1 + traffic::scv_of(duration)) / rate);
  }

  ArrivalSampler arrivals;
  DurationSampler service;
  /// The source contributes this to `System::slowest_time`.
  double slowest_time = 0;
};

struct OldestPacket {
  OldestPacket(const Source& source, Random& random)
      : phase(source.arrivals.first_phase(random)),
        arrival(source.arrivals.next_gap(phase, random)) {}

  void leave(const Source& source, Random& random) {
    arrival += source.arrivals.next_gap(phase, random);
  }

  Phase phase;
  double arrival;
};

}  // namespace sojourn::simulation
