#include "approximations/polling/cycle_times.hpp"

#include <algorithm>
#include <cmath>

#include "engine/core/context.hpp"

namespace sojourn::polling {
namespace {

/// These are the mean lengths of a cycle that serves each queue, and of one that does not.
struct CycleMeans {
  std::vector<double> served;
  std::vector<double> skipped;
};

/// The probabilities that another queue is served in those two cycles.
struct Probabilities {
  double if_served;
  double if_skipped;
};

CycleMeans kuehn_means(const Moments& moments) {
  CycleMeans means;
  const double idle = 1 - moments.load();
  for (const QueueMoments& queue : moments.queues) {
    means.served.push_back((moments.switchover_mean + queue.service_mean) / (idle + queue.load()));
    means.skipped.push_back(moments.switchover_mean / (idle + queue.load()));
  }
  return means;
}

CycleMeans sarachik_means(const Moments& moments) {
  double d1 = 0;
  double d2 = 0;
  double d3 = 0;
  for (const QueueMoments& queue : moments.queues) {
    const double share = queue.load() / (1 + queue.load());
    d1 += share;
    d2 += share * queue.load();
    d3 += share * queue.service_mean;
  }
  CycleMeans means;
  const double idle = 1 - moments.load();
  for (const QueueMoments& queue : moments.queues) {
    const double divisor = idle + queue.load() * (1 - d1) + d2;
    means.served.push_back((moments.switchover_mean + queue.service_mean * (1 - d1) + d3) /
                           divisor);
    means.skipped.push_back(moments.switchover_mean / divisor);
  }
  return means;
}

void add_service(CycleTime& cycle, const QueueMoments& queue, double probability) {
  const double mean = probability * queue.service_mean;
  cycle.mean += mean;
  cycle.variance += probability * queue.service_square() - mean * mean;
}

/// `probabilities(i, j)` is for queue j in the cycles of queue i.
template <class ProbabilitiesOf>
std::vector<CycleTimes> cycle_times(const Moments& moments, const ProbabilitiesOf& probabilities) {
  const CycleTime switching{moments.switchover_mean, moments.switchover_variance};
  std::vector<CycleTimes> cycles(moments.queues.size(), {switching, switching});
  for (std::size_t i = 0; i < cycles.size(); ++i) {
    Context::current(cycles.size()).check_time();
    for (std::size_t j = 0; j < cycles.size(); ++j) {
      const Probabilities probability = i == j ? Probabilities{1, 0} : probabilities(i, j);
      add_service(cycles[i].served, moments.queues[j], probability.if_served);
      add_service(cycles[i].skipped, moments.queues[j], probability.if_skipped);
    }
  }
  return cycles;
}

}  // namespace

std::vector<CycleTimes> kuehn_cycle_times(const Moments& moments) {
  const CycleMeans k = kuehn_means(moments);
  return cycle_times(moments, [&](std::size_t i, std::size_t j) {
    const double rate = moments.queues[j].rate;
    return Probabilities{rate * k.served[i], rate * k.skipped[i]};
  });
}

std::vector<CycleTimes> sarachik_cycle_times(const Moments& moments) {
  const CycleMeans k = kuehn_means(moments);
  const CycleMeans u = sarachik_means(moments);
  return cycle_times(moments, [&](std::size_t i, std::size_t j) {
    const double rate = moments.queues[j].rate;
    return Probabilities{std::min(rate * std::min({k.served[i], k.served[j], u.served[j]}), 1.0),
                         std::min(rate * std::max(k.skipped[i], u.skipped[j]), 1.0)};
  });
}

Waits congestion_factors(const Moments& moments, const std::vector<CycleTimes>& cycles) {
  Waits factors(cycles.size());
  for (std::size_t i = 0; i < cycles.size(); ++i) {
    const double slack = 1 - moments.queues[i].rate * cycles[i].served.mean;
    if (slack > 0) factors[i] = 1 / slack;
  }
  return factors;
}

Waits vacation_waits(const Moments& moments, const std::vector<CycleTimes>& cycles) {
  Waits waits = congestion_factors(moments, cycles);
  for (std::size_t i = 0; i < cycles.size(); ++i) {
    const auto& [served, skipped] = cycles[i];
    std::optional<double>& wait = waits[i];
    if (!wait) continue;
    wait = (skipped.square() / skipped.mean + moments.queues[i].rate * served.square() * *wait) / 2;
    if (!(wait > 0)) wait.reset();
  }
  return waits;
}

Waits scaled(const Moments& moments, const Waits& shape) {
  std::vector<double> values;
  for (const std::optional<double>& value : shape) {
    if (!value) return Waits(shape.size());
    values.push_back(*value);
  }
  values = ConservationLaw(moments).scaled(std::move(values));
  const auto is_positive = [](double wait) { return wait > 0 && std::isfinite(wait); };
  return std::ranges::all_of(values, is_positive) ? Waits(values.begin(), values.end())
                                                  : Waits(shape.size());
}

}  // namespace sojourn::polling
