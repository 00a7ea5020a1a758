#pragma once

#include <algorithm>
#include <string>

#include "models/polling/system.hpp"
#include "tests/support/draws.hpp"

namespace sojourn::test {

struct PollingKinds {
  bool has_poisson_input = false;
  bool has_fixed_times = false;
};

inline traffic::Duration draw_duration(Draws& draws, double mean, bool may_be_fixed) {
  switch (draws.below(may_be_fixed ? 8 : 5)) {
    case 0:
      return traffic::Exponential{mean};
    case 1:
      return traffic::Erlang{mean, 2};
    case 2:
      return traffic::H2{mean, 2};
    case 3:
      return traffic::Ge{mean, 1.5};
    case 4:
      return traffic::Ph{{0.6, 0.3}, {{-1.4 / mean, 0.1 / mean}, {0.02 / mean, -0.9 / mean}}};
    default:
      return traffic::Deterministic{mean};
  }
}

inline traffic::Arrivals draw_arrivals(Draws& draws, double rate) {
  switch (draws.below(5)) {
    case 0:
      return traffic::H2Arrivals{rate, 1.6};
    case 1:
      return traffic::ErlangArrivals{rate, 2};
    case 2:
      return traffic::GeArrivals{rate, 1.4};
    case 3:
      return traffic::Ipp{2 * rate, 0.3 / rate, 0.3 / rate};
    default:
      return traffic::Poisson{rate};
  }
}

/// Its discipline goes round with the seed. `load` counts the switch-overs as 1-limited service
/// does.
inline polling::System random_polling(std::uint64_t seed, std::size_t queues, double load,
                                      PollingKinds kinds) {
  Draws draws(seed);
  polling::System system{static_cast<polling::Discipline>(seed % 3)};
  for (std::size_t i = 0; i < queues; ++i) {
    const double rate = draws.decades(-0.6, 0);
    system.queues.push_back(
        {"q" + std::to_string(i),
         kinds.has_poisson_input ? traffic::Poisson{rate} : draw_arrivals(draws, rate),
         draw_duration(draws, draws.decades(-0.4, 0), kinds.has_fixed_times),
         draw_duration(draws, draws.decades(-1.5, -0.3), kinds.has_fixed_times)});
  }
  const double fastest = std::ranges::max(system.queues, {}, &polling::Queue::rate).rate();
  const double factor = load / (system.load() + fastest * system.switchover_mean());
  for (polling::Queue& queue : system.queues) queue.arrivals = sped_up(queue.arrivals, factor);
  return system;
}

}  // namespace sojourn::test
