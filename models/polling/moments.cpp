#include "models/polling/moments.hpp"

#include <numeric>

namespace sojourn::polling {

double Moments::load() const {
  long double sum = 0;
  for (const QueueMoments& queue : queues) sum += queue.load();
  return static_cast<double>(sum);
}

Moments moments_of(const System& system) {
  Moments moments{.discipline = system.discipline, .switchover_mean = system.switchover_mean()};
  for (const Queue& queue : system.queues) {
    moments.queues.push_back({queue.rate(), traffic::interarrival_of(queue.arrivals).scv,
                              traffic::mean_of(queue.service), traffic::scv_of(queue.service)});
    const double switchover = traffic::mean_of(queue.switchover);
    moments.switchover_variance += traffic::scv_of(queue.switchover) * switchover * switchover;
  }
  return moments;
}

ConservationLaw::ConservationLaw(const Moments& moments) {
  const double load = moments.load();
  const double switching = moments.switchover_mean;
  const double cycle = switching / (1 - load);
  double residual_work = 0;
  // ρ² - Σ ρ_i² is summed as it stands, for the difference would cancel.
  double mixed_loads = 0;
  double squared_loads = 0;
  double load_so_far = 0;
  for (const QueueMoments& queue : moments.queues) {
    const bool is_limited = moments.discipline == Discipline::one_limited;
    weights.push_back(queue.load() * (is_limited ? 1 - queue.rate * cycle : 1));
    residual_work += queue.rate * queue.service_square() / 2;
    mixed_loads += queue.load() * load_so_far;
    squared_loads += queue.load() * queue.load();
    load_so_far += queue.load();
  }
  const double left_behind = moments.discipline == Discipline::exhaustive ? 0 : squared_loads;
  total = load * residual_work / (1 - load) +
          load * (moments.switchover_variance / switching + switching) / 2 +
          cycle * (mixed_loads + left_behind);
}

double ConservationLaw::weighted_sum(std::span<const double> waits) const {
  return std::inner_product(weights.begin(), weights.end(), waits.begin(), 0.0);
}

std::vector<double> ConservationLaw::scaled(std::vector<double> shape) const {
  const double factor = total / weighted_sum(shape);
  for (double& wait : shape) wait *= factor;
  return shape;
}

}  // namespace sojourn::polling
