#include <fmt/core.h>

#include <algorithm>

#include "generators/tandem/exact.hpp"
#include "generators/tandem/path_model.hpp"
#include "generators/tandem/path_solver.hpp"

namespace sojourn::tandem {
namespace {

double exact_bandwidth(const Path& path, const Input& input, const SolveOptions& options) {
  SolveSummary summary;
  const BoundedValue rate = PathSolver(path, input, options).bandwidth(summary).rate;
  if (!rate.meets(options.tolerance))
    throw LimitError(Outcome::tolerance_missed, "the bandwidth misses the tolerance");
  return rate.value;
}

std::size_t level_for_means(const DelayRequest& request, SolveOptions options) {
  options.tolerance /= 2;
  PathExperience experience;
  SolveSummary summary;
  const Delays delays = solve_truncated_path(request, options, experience, summary);
  const auto meets = [&](const BoundedValue& mean) { return mean.meets(options.tolerance); };
  if (!meets(delays.mean) || !std::ranges::all_of(delays.departure_scvs, meets)) {
    throw LimitError(Outcome::tolerance_missed,
                     "no truncation of the chain could be shown to meet the tolerance");
  }
  return experience.last_level;
}

}  // namespace

EventModel describe_path(const Path& path, std::size_t queues, const SolveOptions& options) {
  const Input input(path.arrivals);
  const double rate =
      path.service_rate ? *path.service_rate : exact_bandwidth(path, input, options);
  const std::size_t truncation = level_for_means({&input, queues, rate}, options);
  EventModel described = PathModel(input, queues, rate).at(truncation);
  if (queues < path.queues)
    described.rewards.front().name = "delay_mean_to_" + queue_name(queues - 1);

  described.notes.push_back(fmt::format(
      "arrivals are dropped at {} packets on the path, which moves no mean by more than {:g} of it",
      truncation, options.tolerance / 2));
  if (!path.service_rate) {
    described.notes.push_back(fmt::format("the service rate is the exact bandwidth, {}", rate));
  }
  if (input.map.has_batches()) {
    described.notes.emplace_back(
        "in phase 1 a batch is fed in while the model's clock stands still; the rewards allow for "
        "that in the steady state, but not at a time");
  }
  return described;
}

}  // namespace sojourn::tandem
