#include "generators/lyapunov/server_bound.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "engine/analysis/truncation/time_in_core.hpp"
#include "engine/core/rounding.hpp"

namespace sojourn {
namespace {

using State = EventModel::State;

/// The states around the core. With the core's limits K, they have Σ (N - allowance) / K <= reach.
struct Surroundings {
  explicit Surroundings(const ServerLyapunov& functions) : limits(functions.core_limits()) {
    // A queue needs room for a packet or two, or else its arrival phase might never change.
    if (functions.has_simplex_core()) {
      allowance = 2;
      reach = 1.3;
    }
    for (const std::size_t limit : limits) {
      const auto size = static_cast<double>(limit);
      if (!functions.has_simplex_core()) reach += 2 * (size - 1) / size;
      const double most = functions.has_simplex_core() ? reach * size + 2 : 2 * size + 1;
      levels.push_back(static_cast<std::size_t>(most) + 1);
    }
  }

  bool contains(const State& state) const {
    double sum = 0;
    for (std::size_t q = 0; q < levels.size(); ++q) {
      if (state[q] >= levels[q]) return false;
      sum += std::max(0.0, state[q] - allowance) / static_cast<double>(limits[q]);
    }
    return sum <= reach;
  }

  TruncationLevels limits;
  double allowance = 0;
  double reach = 3;
  /// The least counts that lie outside.
  TruncationLevels levels;
};

}  // namespace

std::optional<double> ServerBound::search_core(const SolveOptions& options) const {
  const ServerLyapunov& functions = functions_.value();
  const Surroundings around(functions);
  const std::size_t queues = around.levels.size();
  // Either takes a few seconds.
  constexpr double most_tuples = 1e8;
  constexpr double most_states = 4e6;
  if (static_cast<double>(std::ranges::max(around.levels)) > most_states) return std::nullopt;

  CoreRegion region{.chain = chains_.stopping_at(around.levels),
                    .contains = [&](const State& state) { return around.contains(state); },
                    .is_in_core =
                        [&](const State& state) {
                          const std::optional<ServerTask> task = chains_.task_in(state);
                          return task && functions.is_in_core(state, *task);
                        }};
  double tuples = 1;
  double growth = 1;
  for (std::size_t v = 0; v < region.chain.variables.size(); ++v) {
    region.most_in_core.push_back(v < queues ? static_cast<std::uint32_t>(around.limits[v] - 1)
                                             : region.chain.variables[v].most);
    tuples *= region.most_in_core.back() + 1.0;
  }
  for (std::size_t q = 0; q < queues; ++q) {
    region.chain.start[queues + q] =
        static_cast<std::uint32_t>(functions.arrivals(q).likeliest_phase());
    if (around.limits[q] == 1) continue;
    growth *= functions.has_simplex_core() ? around.reach / static_cast<double>(q + 1) : 2;
  }
  if (tuples > most_tuples || tuples * growth > most_states) return std::nullopt;
  if (tuples * growth * bytes_for_a_state_of_the_core > options.memory_left()) return std::nullopt;
  const double time = time_in_core(region, options.for_a_side_task());
  return std::isfinite(time) ? std::optional(time) : std::nullopt;
}

/// The rate of the batches that pass the truncation level, times the potential of the state that
/// they would lead to. That is a quadratic in the packets beyond the truncation level, with no
/// negative coefficient, so its mean is at most its value at their root mean square.
double ServerBound::proved_refusals(std::size_t queue, std::size_t level,
                                    const State& state) const {
  const ServerLyapunov& functions = functions_.value();
  const traffic::BatchMap& map = arrivals_[queue];
  if (state[queue] < level && !map.has_batches()) return 0;
  const std::size_t queues = chains_.server.queues.size();
  const std::span<const std::uint32_t> values(state);
  std::vector<double> counts(values.begin(), values.begin() + static_cast<std::ptrdiff_t>(queues));
  counts[queue] = static_cast<double>(level) + std::sqrt(1 + map.more) / map.last;
  State phases(values.subspan(queues).begin(), values.end());
  const std::vector<double>& rates = map.d1[phases[queue]];
  const ServerTask task = chains_.task_in(state).value();
  double sum = 0;
  for (phases[queue] = 0; phases[queue] < rates.size(); ++phases[queue]) {
    const double rate = rates[phases[queue]];
    if (rate > 0) sum += rate * functions.potential(counts, phases, task, time_in_core_);
  }
  // The least double stands in for a probability that would underflow.
  return sum *
         std::max(std::pow(map.more, level - state[queue]), std::numeric_limits<double>::min());
}

/// The rate at which the queue refuses packets, times all the waiting that each would have added.
double ServerBound::estimated_refusals(std::size_t queue, std::size_t level,
                                       const State& state) const {
  const traffic::BatchMap& map = arrivals_[queue];
  const double refused = map.mean_batch() * std::pow(map.more, level - state[queue]);
  if (refused == 0) return 0;
  const PacketEffect& effect = effect_.value();
  const std::size_t queues = arrivals_.size();
  Backlog backlog(queues);
  backlog.weight = 1;
  backlog.residual_time = chains_.task_in(state).value().residual.mean;
  for (std::size_t q = 0; q < queues; ++q) {
    backlog.packets[q] = state[q] + effect.arrivals(q).offsets[state[queues + q]];
  }
  double sum = 0;
  for (std::size_t phase = 0; phase < map.phases(); ++phase) {
    const double rate = map.d1[state[queues + queue]][phase];
    backlog.packets[queue] = static_cast<double>(level) + 2 * map.more / map.last +
                             effect.arrivals(queue).offsets[phase];
    for (std::size_t q = 0; rate > 0 && q < queues; ++q)
      sum += rate * effect.added_wait(q, queue, backlog);
  }
  return refused * sum;
}

std::vector<RefusalBound> ServerBound::at(const TruncationLevels& levels,
                                          const SolveOptions& options) {
  const SingleServer& server = chains_.server;
  if (!effect_) {
    functions_ = ServerLyapunov::of(server);
    const std::optional<double> time = functions_ ? search_core(options) : std::nullopt;
    if (!time) functions_.reset();
    time_in_core_ = time.value_or(0);
    effect_.emplace(server);
    for (const SingleServer::Queue& queue : server.queues) {
      arrivals_.push_back(traffic::batch_map_of(queue.arrivals));
    }
  }
  // F is the number of waiting packets for the estimate.
  RefusalBound estimated;
  for (std::size_t q = 0; q < levels.size(); ++q) {
    estimated.rewards.emplace_back(
        std::bind_front(&ServerBound::estimated_refusals, this, q, levels[q]));
    estimated.measure_weights.push_back(1 / traffic::mean_rate_of(server.queues[q].arrivals));
  }
  if (!functions_) return {estimated};
  RefusalBound proved{.kind = BoundKind::proved, .time_weight = functions_->time_weight()};
  for (std::size_t q = 0; q < levels.size(); ++q) {
    proved.rewards.emplace_back(std::bind_front(&ServerBound::proved_refusals, this, q, levels[q]));
    proved.measure_weights.push_back(
        rounded_up(functions_->count_weight(q) * estimated.measure_weights[q]));
  }
  return {proved, estimated};
}

}  // namespace sojourn
