// Seeded models in which something very rare lasts very long.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "tests/support/random_traffic.hpp"

namespace sojourn::test {

/// Usual services take a time of about 1.
struct RareEvent {
  /// From 1e-12 up.
  double frequency;
  /// From 10 to 1e6.
  double length;

  /// It moves a mean wait by about frequency × length², which is drawn to lie around the
  /// tolerances.
  static RareEvent draw(Draws& draws) {
    const double length = draws.below(3) == 0 ? draws.decades(3, 6) : draws.decades(1, 3);
    const double frequency = draws.decades(-9, -1) / (length * length);
    return {std::max(frequency, 1e-12), length};
  }

  /// A duration of any kind with this length as its mean. The last kind is long because it loops.
  traffic::Duration whole_duration(Draws& draws, bool may_be_fixed) const {
    const std::uint32_t kind = draws.below(may_be_fixed ? 9 : 7);
    if (kind < 5) return duration_of(length, kind, draws);
    if (kind == 5) return traffic::Erlang{length, 8};
    if (kind == 6) return traffic::Ph{{1, 0}, {{-1, 1}, {1 - 2 / length, -1}}};
    return traffic::Deterministic{length};
  }

  /// A duration that has the given mean, but for the rare times that it lasts this length.
  traffic::Duration within_a_duration(Draws& draws, double mean) const {
    const double usual = -1 / mean;
    const std::array<traffic::Duration, 3> kinds{
        traffic::Ph{{1 - frequency, frequency}, {{usual, 0}, {0, -1 / length}}},
        traffic::Ph{{1 - frequency, frequency, 0},
                    {{usual, 0, 0}, {0, -2 / length, 2 / length}, {0, 0, -2 / length}}},
        traffic::Ph{{1 - frequency, frequency, 0},
                    {{usual, 0, 0}, {0, -1, 1}, {0, 1 - 2 / length, -1}}}};
    return kinds.at(draws.below(kinds.size()));
  }

  /// Arrivals at the given rate, with rare bursts that may overload a server by themselves, or only
  /// with other traffic, or not at all.
  traffic::Arrivals bursts(Draws& draws, double rate) const {
    const double peak = rate + draws.decades(-0.7, 0.5);
    const double onwards = 2 / length;
    const std::array<traffic::Arrivals, 3> kinds{
        traffic::Mmpp2{{rate, peak}, {frequency, 1 / length}},
        // A quiet phase announces the burst.
        traffic::Map{{{-rate - frequency, frequency, 0},
                      {0, -onwards, onwards},
                      {onwards, 0, -peak - onwards}},
                     {{rate, 0, 0}, {0, 0, 0}, {0, 0, peak}}},
        // An arrival starts it, and another ends it.
        traffic::Map{{{-rate - frequency, 0}, {0, -peak - 1 / length}},
                     {{rate, frequency}, {1 / length, peak}}}};
    return kinds.at(draws.below(kinds.size()));
  }

  /// Nothing but rare batches, of this length on average.
  traffic::Arrivals batches() const {
    return traffic::GeArrivals{frequency * length, 2 * length - 1};
  }
};

}  // namespace sojourn::test
