#include "generators/lyapunov/single_server.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "engine/core/rounding.hpp"

namespace sojourn {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
/// A simplex core ends where the counts lower V by this multiple of b. A smaller one has fewer
/// states, and a looser bound.
constexpr double core_reach = 1.25;

double variance_of(const TimeMoments& time) { return time.square - time.mean * time.mean; }

/// A lower bound on 1 - load, for a load that is a sum over so many queues.
double slack_beside(double load, std::size_t queues) {
  return 1 - load - rounding_error(4 * static_cast<double>(queues + 4));
}

}  // namespace

void SingleServer::add_switchover(const TimeMoments& time, double exit_rate) {
  constexpr double upwards = 1 + 4 * unit_roundoff<>;
  switchovers = {(switchovers.mean + time.mean) * upwards,
                 (switchovers.square + time.square) * upwards};
  fastest_switchover = std::max(fastest_switchover, time.mean * exit_rate);
}

ServerLyapunov::ServerLyapunov(const SingleServer& server)
    : switchovers_(server.switchovers),
      toll_(server.is_one_limited ? server.switchovers.mean : 0),
      fastest_switchover_(std::max(1.0, server.fastest_switchover)) {
  for (const auto& [arrivals, service] : server.queues) {
    Queue& queue = queues_.emplace_back(Queue{PhaseEquation(arrivals), service});
    queue.packets = queue.phases.promised_packets();
  }
}

std::optional<ServerLyapunov> ServerLyapunov::of(const SingleServer& server) {
  ServerLyapunov functions(server);
  for (Queue& queue : functions.queues_) {
    take_peak_if_better(queue.phases, queue.packets, [&] { return functions.fit(); });
  }
  if (!std::isfinite(functions.fit())) return std::nullopt;
  return functions;
}

double ServerLyapunov::fit() {
  double load = 0;
  double total_rate = 0;
  double highest_rate = 0;
  for (const Queue& queue : queues_) {
    load += queue.packets.rate * queue.service.mean;
    total_rate += queue.packets.rate;
    highest_rate = std::max(highest_rate, queue.packets.rate);
  }
  const double least_slack = slack_beside(load + highest_rate * toll_, queues_.size());
  if (!(least_slack > 0)) return infinity;

  // Packets with a short service would hardly lower V, so they share a quarter of the slack.
  const double least_work =
      std::min(least_slack / 4, load + total_rate * switchovers_.mean) / total_rate;
  double counted_load = 0;
  peak_load_ = 0;
  for (Queue& queue : queues_) {
    queue.work = std::max(queue.service.mean, least_work);
    counted_load += queue.packets.rate * queue.work;
    peak_load_ += GainBound::peak(queue.phases.packet_rates()).rate * queue.work;
  }
  constant_ =
      switchovers_.mean > 0 ? peak_load_ * switchovers_.square / (2 * switchovers_.mean) : 0;
  for (Queue& queue : queues_) {
    const double slack = slack_beside(counted_load + queue.packets.rate * toll_, queues_.size());
    if (!(slack > 0)) return infinity;
    queue.drift = queue.work * slack;
    queue.noise = queue.phases.bound(noise_of(queue, slack));
    constant_ += queue.noise.rate + queue.packets.rate * variance_of(queue.service) / 2;
  }
  constant_ = rounded_up(constant_);

  fit_linear_function(least_slack);
  if (!has_simplex_core()) return constant_ / least_slack;
  for (Queue& queue : queues_)
    queue.core_limit = std::floor(core_reach * constant_ / queue.drift) + 1;
  // A box is far smaller than a simplex, whatever b is.
  constexpr double handicap = 1e6;
  return handicap * constant_ / least_slack;
}

void ServerLyapunov::fit_linear_function(double slack) {
  const double switching = switchovers_.mean;
  const auto slack_at_the_limits = [&] {
    double load = 0;
    for (const Queue& queue : queues_) {
      load += queue.packets.rate * (queue.service.mean + switching / queue.core_limit);
    }
    return slack_beside(load, queues_.size());
  };
  for (Queue& queue : queues_) queue.core_limit = 1;
  linear_slack_ = slack_at_the_limits();
  // With less, the time would be overstated by too much.
  if (linear_slack_ >= slack / 20) return;
  linear_slack_ = 0;
  if (toll_ > 0) return;
  // The switch-overs then take at most four fifths of the slack.
  const double share = 0.8 * slack / static_cast<double>(queues_.size());
  for (Queue& queue : queues_) {
    queue.core_limit = std::max(1.0, std::ceil(queue.packets.rate * switching / share));
  }
  linear_slack_ = std::max(0.0, slack_at_the_limits());
}

std::vector<double> ServerLyapunov::noise_of(const Queue& queue, double slack) const {
  const traffic::BatchMap& map = queue.phases.map();
  const std::vector<double>& promised = queue.packets.offsets;
  const double batch_variance = map.more / (map.last * map.last);
  std::vector<double> noise = queue.phases.packet_rates();
  for (std::size_t from = 0; from < noise.size(); ++from) {
    double squared_jumps = 0;
    for (std::size_t to = 0; to < noise.size(); ++to) {
      const double jump = promised[to] - promised[from];
      if (to != from) squared_jumps += map.d0[from][to] * jump * jump;
      squared_jumps += map.d1[from][to] * (std::pow(jump + map.mean_batch(), 2) + batch_variance);
    }
    noise[from] =
        rounded_up(queue.work * ((1 - slack) * promised[from] + switchovers_.mean * noise[from] +
                                 (queue.work + toll_) * squared_jumps / 2));
  }
  return noise;
}

TruncationLevels ServerLyapunov::core_limits() const {
  TruncationLevels limits;
  for (const Queue& queue : queues_) {
    limits.push_back(static_cast<std::size_t>(std::min(queue.core_limit, 1e15)));
  }
  return limits;
}

bool ServerLyapunov::is_in_core(const State& state, const ServerTask& task) const {
  double drift = 0;
  for (std::size_t q = 0; q < queues_.size(); ++q) {
    if (state[q] >= queues_[q].core_limit) return false;
    drift += queues_[q].drift * state[q];
  }
  return has_simplex_core() ? drift <= core_reach * constant_ : !task.is_service;
}

double ServerLyapunov::potential(std::span<const double> counts,
                                 std::span<const std::uint32_t> phases, const ServerTask& task,
                                 double time_in_core) const {
  const TimeMoments service = task.is_service ? task.residual : TimeMoments{};
  const TimeMoments switchover = task.is_service ? TimeMoments{} : task.residual;
  const double switching = switchovers_.mean;
  double work = service.mean;
  double linear = task.residual.mean + switching;
  double quadratic = 0;
  for (std::size_t q = 0; q < queues_.size(); ++q) {
    const Queue& queue = queues_[q];
    const double packets = counts[q] + queue.packets.offsets[phases[q]];
    work += queue.work * packets;
    linear += (queue.service.mean + switching / queue.core_limit) * packets;
    quadratic +=
        queue.work * (toll_ * packets * packets / 2 + counts[q] * (switching + switchover.mean)) +
        packets * variance_of(queue.service) / 2 + queue.noise.offsets[phases[q]];
  }
  quadratic += (work * work + service.square) / 2;
  if (switching > 0) {
    const double usual_residual = switchovers_.square / (2 * switching);
    quadratic += peak_load_ * (switchover.square / 2 + switchovers_.square +
                               usual_residual * usual_residual / 2);
  }
  const double time = has_simplex_core()
                          ? (quadratic / constant_ + core_reach * time_in_core) / (core_reach - 1)
                          : (linear + fastest_switchover_ * time_in_core) / linear_slack_;
  return rounded_up(quadratic + 2 * constant_ * time);
}

}  // namespace sojourn
