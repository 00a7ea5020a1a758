#include "generators/polling/embedded/cycle_cost.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "generators/lyapunov/phase_equation.hpp"
#include "generators/polling/embedded/elapse.hpp"

namespace sojourn::polling {
namespace {

constexpr double nanosecond = 1e-9;
constexpr double copying = nanosecond;

double cost_of_fixed_time(const Queue& queue, double time) {
  const traffic::BatchMap arrivals = traffic::batch_map_of(queue.arrivals);
  const double mean = queue.rate() * time;
  const double band = mean + 9 * std::sqrt(mean) + 8 + 36 * arrivals.more / arrivals.last;
  return copying + 0.05 * nanosecond * band * static_cast<double>(arrivals.phases());
}

/// The services until the probability that an M/M/1 busy period goes on is lost in rounding.
double services_in_a_busy_period(double load, double level) {
  if (load >= 1) return std::numeric_limits<double>::infinity();
  return std::min(-36 / std::log(4 * load / ((1 + load) * (1 + load))), 8 * level * level);
}

}  // namespace

CycleCost::CycleCost(const System& system, Solver solver)
    : discipline_(system.discipline),
      load_(system.load()),
      vectors_(solver == Solver::gmres ? 33 : 13) {
  for (const Queue& queue : system.queues) {
    const traffic::BatchMap arrivals = traffic::batch_map_of(queue.arrivals);
    phases_ *= static_cast<double>(arrivals.phases());
    vectors_ += arrivals.has_batches() ? 1 : 0;
  }
  // Past a hundred queues there are countless states, whatever the durations.
  if (system.queues.size() > 100) return;
  const double one_phase = phases_ == 1 ? 1.5 * nanosecond : (4 + phases_ / 16) * nanosecond;
  double most_places = 0;
  const auto cost_of = [&](const traffic::Duration& duration) {
    double cost = 0;
    if (const auto distribution = unlooped_phases_of(duration)) {
      const std::vector<std::size_t> schedule = phase_schedule(*distribution);
      const bool is_erlang = std::holds_alternative<traffic::Erlang>(duration);
      const double places = is_erlang ? 1 : static_cast<double>(distribution->phases());
      rates_ += places;
      most_places = std::max(most_places, places);
      const double passes = schedule.empty() ? 1e6 : static_cast<double>(schedule.size());
      return passes * (one_phase + (places - 1) * copying);
    }
    for (const Queue& queue : system.queues) {
      cost += cost_of_fixed_time(queue, traffic::mean_of(duration));
    }
    return cost;
  };
  for (const Queue& queue : system.queues) {
    const bool is_fixed = std::holds_alternative<traffic::Deterministic>(queue.switchover);
    const PhaseEquation phases(queue.arrivals);
    const double peak_load =
        std::ranges::max(phases.packet_rates()) * traffic::mean_of(queue.service);
    costs_.push_back({cost_of(queue.service) + copying,
                      cost_of_fixed_time(queue, system.switchover_mean()) +
                          (is_fixed ? 0 : cost_of(queue.switchover)),
                      queue.load(), peak_load,
                      std::ranges::max(phases.promised_packets().offsets) / peak_load});
  }
  vectors_ += most_places;
}

double CycleCost::services_in_a_visit(std::size_t queue, double level) const {
  if (discipline_ == Discipline::one_limited) return 1;
  if (discipline_ == Discipline::gated) return level;
  // A burst prolongs the busy period for as long as it lasts, which may be 20 times its mean.
  const Costs& own = costs_[queue];
  return level + services_in_a_busy_period(own.load, level) +
         std::min(services_in_a_busy_period(own.peak_load, level), 20 * own.burst);
}

Cost CycleCost::operator()(const TruncationLevels& levels) const {
  constexpr double countless = 1e30;
  double states = phases_;
  for (const std::size_t level : levels) states *= static_cast<double>(level) + 1;
  if (!(states < countless)) return {countless, countless, countless, true};
  double one_cycle = 3 * copying;
  for (std::size_t q = 0; q < levels.size(); ++q) {
    one_cycle += costs_[q].switchover +
                 costs_[q].service * services_in_a_visit(q, static_cast<double>(levels[q]));
  }
  const double cycles = discipline_ == Discipline::one_limited
                            ? 40 + 3 * static_cast<double>(std::ranges::max(levels))
                            : 20 / std::sqrt(1 - load_);
  const double tables = rates_ * std::exp2(levels.size()) * phases_ * phases_;
  return {states, sizeof(double) * (states * vectors_ + tables),
          states * one_cycle * cycles + 2 * nanosecond * tables * phases_};
}

}  // namespace sojourn::polling
