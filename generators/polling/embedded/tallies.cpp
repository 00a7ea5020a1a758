#include "generators/polling/embedded/tallies.hpp"

#include <algorithm>
#include <cmath>

#include "engine/core/rounding.hpp"

namespace sojourn::polling {
namespace {

/// The cycles until every arrival process has been in its likeliest phase.
double cycles_of_memory(const System& system) {
  long double time = 0;
  for (const Queue& queue : system.queues) {
    time += std::ranges::max(PhaseEquation(queue.arrivals).hitting_times());
  }
  return static_cast<double>(time) / system.cycle_mean();
}

}  // namespace

void Tallies::add(const Tallies& other, double weight) {
  services += weight * other.services;
  waiting += weight * other.waiting;
  solver_error += std::abs(weight) * other.solver_error;
  truncation_errors.resize(other.truncation_errors.size());
  for (std::size_t q = 0; q < truncation_errors.size(); ++q) {
    truncation_errors[q] += std::abs(weight) * other.truncation_errors[q];
  }
}

std::vector<Tallies> tallies_of(const System& system, const PacketEffect& effect,
                                const CycleRecord& record) {
  const std::size_t queues = system.queues.size();
  // Probability in the wrong arrival phase stays there, whatever the queues hold. A cycle rounds
  // that probability too, which no residual shows, and cycles may be countless if they are short.
  const double misplaced = record.misplaced_probability();
  const double rounding = rounding_error(8 * static_cast<double>(queues + 1));
  const double relative_error =
      2 * (misplaced + (misplaced + rounding) * cycles_of_memory(system) + rounding_error(1000));
  std::vector<Tallies> tallies;
  for (std::size_t q = 0; q < queues; ++q) {
    Tallies& own = tallies.emplace_back(Tallies{record.services(q), record.waiting(q)});
    own.truncation_errors.resize(queues);
    if (effect.is_saturated(q)) continue;
    const double wait = std::abs(own.waiting / own.services);
    const auto effect_of = [&](std::size_t joined, const Backlog& backlog) {
      return effect.added_wait(q, joined, backlog) +
             backlog.weight * effect.added_services(q, joined) * wait;
    };
    own.solver_error = relative_error * std::abs(own.waiting);
    for (std::size_t joined = 0; joined < queues; ++joined) {
      own.solver_error += effect_of(joined, record.misplaced(joined));
      own.truncation_errors[joined] = effect_of(joined, record.refused(joined));
    }
  }
  return tallies;
}

}  // namespace sojourn::polling
