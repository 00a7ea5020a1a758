#include "study/chains/chain_question.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/analysis/stationary/steady_state.hpp"
#include "engine/analysis/transient/transient_distribution.hpp"
#include "engine/io/kept_states.hpp"

namespace sojourn {
namespace {

std::string describe_start(const Chain& chain) {
  const std::vector<std::string>& names = chain.state_names;
  if (!chain.has_own_start) {
    return fmt::format("{}; --initial sets another",
                       names.empty() ? "no file names one, so it is state 0"
                                     : fmt::format("it is the first state, '{}'", names.front()));
  }
  if (chain.start.size() == 1) {
    const StateIndex state = chain.start.front().state;
    return names.empty() ? fmt::format("it is state {}", state)
                         : fmt::format("it is the state '{}'", names[state]);
  }
  return fmt::format("it is any of {} initial states alike", chain.start.size());
}

[[noreturn]] void refuse_time(const Chain& chain) {
  if (chain.files.empty()) {
    throw InputError(
        "the chain is in discrete time, and the transient distribution needs one in continuous "
        "time; if the entries are rates, give the diagonal too");
  }
  throw InputError(
      fmt::format("{}: it holds a discrete-time chain, and --time needs one in continuous time",
                  chain.files.front().string()));
}

Solution solve_distribution(const Chain& chain, const DistributionRequest& request,
                            std::optional<double> time, const SolveOptions& options) {
  if (time && chain.discrete_time) refuse_time(chain);
  if (time && chain.generator.layout().is_distributed()) {
    throw InputError("the transient distribution needs the whole chain in one process");
  }
  return time ? solve_at_time(chain.generator, request, *time, options)
              : solve_steady_state(chain.generator, request, options);
}

std::vector<std::string> warnings_for(const Chain& chain, const HowAsked& asked, Solver solver,
                                      const Solution& result) {
  std::vector<std::string> warnings = chain.notices;
  if (chain.discrete_time) {
    warnings.emplace_back(
        "the chain is in discrete time, so probabilities and rewards are per step");
  }
  if (result.closed_classes > 1 && !asked.has_given_start) {
    warnings.push_back(
        fmt::format("the chain has {} closed classes, so the answer depends on the start: {}",
                    result.closed_classes, describe_start(chain)));
  }
  if (asked.time && !chain.has_own_start && !asked.has_given_start) {
    warnings.push_back(
        fmt::format("the transient distribution depends on the start: {}", describe_start(chain)));
  }
  if (asked.time && chain.may_be_discrete_time) {
    warnings.emplace_back(
        "every row adds up to 1, as in a discrete-time chain, but the file does not give its "
        "type; its values were taken as rates");
  }
  if (asked.time && solver != Solver::automatic) {
    warnings.emplace_back(
        "--solver is for the stationary distribution, and has no effect with --time");
  }
  return warnings;
}

}  // namespace

DistributionRequest request_for_labels(const Chain& chain, std::size_t more_rewards,
                                       Context& context) {
  const auto rewards = static_cast<double>(chain.labels.size() + more_rewards);
  const double bytes =
      chain.bytes() + sizeof(double) * rewards * static_cast<double>(chain.own_states());
  context.check_memory(fmt::format("the chain with its {} labels", chain.labels.size()), bytes);
  context.reserve(bytes);
  DistributionRequest request{.start = chain.start};
  const io::KeptStates kept = io::KeptStates::of(chain);
  for (const Label& label : chain.labels) {
    Reward& indicator = request.rewards.emplace_back(Reward{std::vector<double>(kept.count)});
    for (const StateIndex state : label.states) {
      if (kept.holds(state)) indicator.values[state - kept.first] = 1;
    }
  }
  return request;
}

ChainAnswer answer_question(const Chain& chain, const DistributionRequest& request,
                            const HowAsked& asked, const SolveOptions& options) {
  ChainAnswer answer{solve_distribution(chain, request, asked.time, options)};
  auto mean = answer.result.rewards.begin();
  for (const Label& label : chain.labels) {
    BoundedValue& probability = answer.labels.emplace_back(label.name, *mean++).second;
    probability.value = std::min(probability.value, 1.0);  // This only brings it nearer the truth.
  }
  for (const RewardStructure& own : chain.rewards) answer.rewards.emplace_back(own.name, *mean++);
  for (const std::string& name : asked.more_rewards) answer.rewards.emplace_back(name, *mean++);
  answer.warnings = warnings_for(chain, asked, options.solver, answer.result);
  return answer;
}

}  // namespace sojourn
