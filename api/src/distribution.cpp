#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "api/src/boundary.hpp"
#include "sojourn/law.hpp"
#include "study/chains/chain_question.hpp"
#include "study/core/names.hpp"

namespace sojourn::v1 {
namespace {

/// Adds the question's rewards after the chain's own.
void add_question(const sojourn::Chain& chain, const Question& question,
                  DistributionRequest& request) {
  for (const auto& [name, values] : question.rewards) {
    if (std::ranges::count(chain.rewards, name, &RewardStructure::name) > 0) {
      throw InputError(fmt::format("the chain's file has a reward '{}' already", name));
    }
    if (values.size() != chain.states()) {
      throw InputError(fmt::format("the reward '{}' has {} values, but the chain has {} states",
                                   name, values.size(), chain.states()));
    }
    request.rewards.push_back({values});
  }
  if (question.start.empty()) return;
  request.start.clear();
  for (const auto& [state, weight] : question.start) {
    if (state >= chain.states()) {
      throw InputError(fmt::format("the start is state {}, but the states are 0 to {}", state,
                                   chain.states() - 1));
    }
    if (weight != 0) request.start.push_back({static_cast<StateIndex>(state), weight});
  }
}

Distribution distribution_of(ChainAnswer answer) {
  const SolveSummary& summary = answer.result.summary;
  Distribution distribution{
      .probabilities = std::move(answer.result.distribution),
      .error_bound = answer.result.mass.error_bound,
      .bound_kind = std::string(name_of(answer.result.mass.kind)),
      .summary = {summary.solved(), summary.method, summary.choice,
                  summary.solved() ? "" : summary.message, summary.iterations, summary.seconds},
      .warnings = std::move(answer.warnings)};
  for (const auto& [name, mean] : answer.labels)
    distribution.labels[name] = {mean.value, mean.error_bound};
  for (const auto& [name, mean] : answer.rewards)
    distribution.rewards[name] = {mean.value, mean.error_bound};
  return distribution;
}

Distribution solve(const Chain& whole, std::optional<double> time, const Question& question,
                   const Options& options) {
  const sojourn::Chain& chain = detail::ChainData::of(whole);
  Distribution distribution = detail::within_limits(options, [&](SolveOptions own) {
    DistributionRequest request =
        request_for_labels(chain, chain.rewards.size() + question.rewards.size(), own);
    request.every_state = question.relative;
    for (const RewardStructure& structure : chain.rewards) {
      request.rewards.push_back(structure.reward);
    }
    add_question(chain, question, request);
    HowAsked asked{.time = time, .has_given_start = !question.start.empty()};
    for (const auto& reward : question.rewards) asked.more_rewards.push_back(reward.first);
    return distribution_of(answer_question(chain, request, asked, own));
  });
  if (!distribution.summary.solved) throw Unsolved(std::move(distribution));
  return distribution;
}

}  // namespace

Distribution stationary(const Chain& chain, const Question& question, const Options& options) {
  return solve(chain, std::nullopt, question, options);
}

Distribution transient(const Chain& chain, double time, const Question& question,
                       const Options& options) {
  return solve(chain, time, question, options);
}

Score score(double approximate, const Exact& exact) {
  const double size = std::abs(exact.value);
  if (!(size > exact.error_bound)) {
    throw InputError(
        fmt::format("the exact value {} is within its bound of 0, so no error is "
                    "relative to it",
                    exact.value));
  }
  return {(approximate - exact.value) / exact.value,
          std::abs(approximate) / size * exact.error_bound / (size - exact.error_bound)};
}

}  // namespace sojourn::v1
