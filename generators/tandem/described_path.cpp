#include "generators/tandem/described_path.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <memory>

#include "generators/tandem/cut_chain.hpp"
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

std::size_t cut_for_means(const DelayRequest& request, SolveOptions options) {
  options.tolerance /= 2;
  CutExperience experience;
  SolveSummary summary;
  const Delays delays = solve_cut_path(request, options, experience, summary);
  const auto meets = [&](const BoundedValue& mean) { return mean.meets(options.tolerance); };
  if (!meets(delays.mean) || !std::ranges::all_of(delays.departure_scvs, meets)) {
    throw LimitError(Outcome::tolerance_missed,
                     "no cut of the chain could be shown to meet the tolerance");
  }
  return experience.last_cut;
}

}  // namespace

DescribedChain describe_path(const Path& path, std::size_t queues, const SolveOptions& options) {
  const Input input(path.arrivals);
  const double rate =
      path.service_rate ? *path.service_rate : exact_bandwidth(path, input, options);
  const auto chain = std::make_shared<const CutChain>(
      input, queues, rate, cut_for_means({&input, queues, rate}, options));
  const std::size_t phases = chain->phases();
  const auto sums_of = [chain, phases](StateIndex state) {
    return chain->counts().sums_of(state / phases);
  };

  DescribedChain described{.states = chain->states(),
                           .transitions = std::bind_front(&CutChain::list_transitions, chain)};
  described.variables.push_back({"phase", [=](StateIndex state) { return state % phases; }});
  described.rewards.push_back(
      {queues == path.queues ? "delay_mean_path" : "delay_mean_to_" + queue_name(queues - 1),
       [=](StateIndex state) { return chain->delay_reward(sums_of(state), state % phases); }});
  for (std::size_t queue = 0; queue < queues; ++queue) {
    described.variables.push_back({"packets_" + queue_name(queue), [=](StateIndex state) {
                                     return QueueCounts::packets_in(sums_of(state), queue);
                                   }});
    described.rewards.push_back({"departure_scv_" + queue_name(queue), [=](StateIndex state) {
                                   return chain->scv_reward(sums_of(state), state % phases, queue);
                                 }});
  }
  described.notes.push_back(fmt::format(
      "arrivals are dropped at {} packets on the path, which moves no mean by more than {:g} of it",
      chain->cut(), options.tolerance / 2));
  if (!path.service_rate) {
    described.notes.push_back(fmt::format("the service rate is the exact bandwidth, {}", rate));
  }
  if (input.map.has_batches()) {
    described.notes.emplace_back(
        "in phase 1 a batch is fed in while the model's clock stands still; the rewards allow for "
        "that in the long run, but not at a time");
  }
  return described;
}

}  // namespace sojourn::tandem
