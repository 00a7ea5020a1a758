// Arrival processes and durations of every kind, which take turns.
#pragma once

#include <array>

#include "models/traffic/arrivals.hpp"
#include "tests/support/draws.hpp"

namespace sojourn::test {

inline traffic::Arrivals arrivals_at(double rate, std::uint32_t turn, Draws& draws) {
  using namespace traffic;
  const double scv = draws.decades(0.1, 0.5);
  const std::array<Arrivals, 7> kinds{Poisson{1},
                                      Mmpp2{{1, 2 * scv}, {0.5, 1}},
                                      Ipp{1, scv, 2},
                                      H2Arrivals{1, scv},
                                      ErlangArrivals{1, 2 + draws.below(2)},
                                      GeArrivals{1, scv},
                                      Map{{{-3, 1}, {0, -1 - scv}}, {{0, 2}, {1, scv}}}};
  const Arrivals& kind = kinds.at(turn % kinds.size());
  return sped_up(kind, rate / mean_rate_of(kind));
}

/// The deterministic kind is the last of six.
inline traffic::Duration duration_of(double mean, std::uint32_t turn, Draws& draws) {
  using namespace traffic;
  const double scv = draws.decades(0.1, 0.3);
  const double rate = 0.8 / mean;
  const std::array<Duration, 6> kinds{Exponential{mean},
                                      Erlang{mean, 2 + draws.below(2)},
                                      H2{mean, scv},
                                      Ge{mean, scv},
                                      Ph{{0.6, 0.2}, {{-2 * rate, rate}, {rate, -2 * rate}}},
                                      Deterministic{mean}};
  return kinds.at(turn % kinds.size());
}

}  // namespace sojourn::test
