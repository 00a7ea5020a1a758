#include "generators/polling/tail_guess.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "generators/rare_backlog.hpp"
#include "models/polling/moments.hpp"

namespace sojourn::polling {
namespace {

/// The mean cycle under 1-limited service while one queue is never empty. A queue that cannot keep
/// up with such cycles is served in each too.
double saturated_cycle(const Moments& moments, std::size_t saturated) {
  double cycle = 0;
  for (std::size_t round = 0; round < moments.queues.size(); ++round) {
    double fixed = moments.switchover_mean;
    double load = 0;
    for (std::size_t j = 0; j < moments.queues.size(); ++j) {
      const QueueMoments& queue = moments.queues[j];
      const bool always = j == saturated || queue.rate * cycle >= 1;
      (always ? fixed : load) += always ? queue.service_mean : queue.load();
    }
    if (std::exchange(cycle, fixed / (1 - load)) == fixed / (1 - load)) break;
  }
  return cycle;
}

}  // namespace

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
      decay = std::min(queue.rate * saturated_cycle(moments, i), 1 - 1e-9);
    } else {
      const double scale = queue.rate * (residual_service + residual_switchover) / (1 - load) +
                           std::sqrt(queue.rate * cycle) / 4;
      decay = scale / (1 + scale);
    }
    decays.push_back(std::pow(decay, 2 / (1 + queue.arrival_scv)));
  }
  return decays;
}

std::vector<double> rare_backlogs(const System& system) {
  const Moments moments = moments_of(system);
  const bool is_limited = system.discipline == Discipline::one_limited;
  std::vector<double> backlogs;
  // For so long the server may be kept from every queue.
  double stall = 0;
  for (const Queue& queue : system.queues) {
    const double service = traffic::mean_of(queue.service);
    const double pace = is_limited ? saturated_cycle(moments, backlogs.size()) : service;
    backlogs.push_back(burst_backlog(queue.arrivals, pace));
    stall = std::max({stall, longest_phase_of(queue.service), longest_phase_of(queue.switchover),
                      is_limited ? 0 : backlogs.back() * service});
  }
  for (std::size_t i = 0; i < backlogs.size(); ++i) {
    backlogs[i] = std::max(backlogs[i], moments.queues[i].rate * stall);
  }
  return backlogs;
}

}  // namespace sojourn::polling
