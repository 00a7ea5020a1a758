#include "generators/polling/tail_guess.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "generators/lyapunov/phase_equation.hpp"

namespace sojourn::polling {

double saturated_cycle(const Moments& moments, std::size_t saturated, std::size_t second) {
  double cycle = 0;
  for (std::size_t round = 0; round < moments.queues.size(); ++round) {
    double fixed = moments.switchover_mean;
    double load = 0;
    for (std::size_t j = 0; j < moments.queues.size(); ++j) {
      const QueueMoments& queue = moments.queues[j];
      const bool always = j == saturated || j == second || queue.rate * cycle >= 1;
      (always ? fixed : load) += always ? queue.service_mean : queue.load();
    }
    if (std::exchange(cycle, fixed / (1 - load)) == fixed / (1 - load)) break;
  }
  return cycle;
}

std::vector<double> guess_decays(const System& system) {
  const Moments moments = moments_of(system);
  const double load = moments.load();
  const double cycle = system.cycle_mean();
  double residual_service = 0;
  for (const QueueMoments& queue : moments.queues) {
    residual_service += queue.rate * queue.service_square() / (2 * load);
  }
  const double residual_switchover = moments.switchover_variance / moments.switchover_mean;
  std::vector<double> decays;
  for (std::size_t i = 0; i < moments.queues.size(); ++i) {
    const QueueMoments& queue = moments.queues[i];
    double decay = 0;
    if (moments.discipline == Discipline::one_limited) {
      decay = std::min(queue.rate * saturated_cycle(moments, i, i), 1 - 1e-9);
    } else {
      const double scale = queue.rate * (residual_service + residual_switchover) / (1 - load) +
                           std::sqrt(queue.rate * cycle) / 4;
      decay = scale / (1 + scale);
    }
    // Bursts flatten the tail, but however long they are, no more than their peak rate would.
    const PhaseEquation phases(system.queues[i].arrivals);
    const double at_the_peak = decay * std::ranges::max(phases.packet_rates()) / queue.rate;
    decays.push_back(std::min(std::pow(decay, 2 / (1 + queue.arrival_scv)),
                              phases.map().has_batches() ? 1 : at_the_peak));
  }
  return decays;
}

}  // namespace sojourn::polling
