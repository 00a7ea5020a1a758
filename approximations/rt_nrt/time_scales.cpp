#include "approximations/rt_nrt/time_scales.hpp"

#include "approximations/rt_nrt/methods.hpp"
#include "approximations/rt_nrt/three_moments.hpp"
#include "generators/rt_nrt/real_time_side.hpp"

namespace sojourn::rt_nrt {

FiniteQueue finite_queue(const Transfers& nrt, double rate) {
  // The weights start from the likelier end, so that none overflows.
  const bool is_overloaded = nrt.rate > rate;
  const long double ratio = is_overloaded ? rate / nrt.rate : nrt.rate / rate;
  long double full = 0;
  long double open = 0;
  long double number = 0;
  long double weight = 1;
  for (std::uint32_t step = 0; step <= nrt.max_calls; ++step) {
    const std::uint32_t level = is_overloaded ? nrt.max_calls - step : step;
    (level == nrt.max_calls ? full : open) += weight;
    number += level * weight;
    weight *= ratio;
    if (weight < 1e-400L) break;
  }
  const auto share = [&](long double sum) { return static_cast<double>(sum / (full + open)); };
  return {share(full), share(open), share(number)};
}

MethodResult from_means_of_calls(const Cell& cell, double tolerance, const SolveOptions& options,
                                 const std::function<FiniteQueue(const MeansOfCalls&)>& method) {
  Cell fitted = cell;
  for (CallClass& calls : fitted.rt) {
    const std::string reason = calls.overflow() != nullptr ? fit_ipp(calls) : "";
    if (!reason.empty()) return not_applicable({}, reason);
  }
  SolveSummary summary;
  const MeansOfCalls means_of = [&](const auto& functions) {
    SolveOptions own = options;
    own.reserve(check_cost_of_calls(fitted, options));
    const CallPhases calls(fitted);
    RealTimeSide side(calls);
    std::vector<Reward> rewards;
    rewards.reserve(functions.size());
    for (const auto& function : functions) {
      rewards.push_back(side.reward(
          calls, [&](const auto& state) { return function(calls.used_channels(state)); }));
    }
    const Solution distribution = side.solve(std::move(rewards), tolerance, own);
    summary = distribution.summary;
    // Means that miss only a very tight tolerance still give values, which are marked.
    const auto is_close = [](const BoundedValue& mean) { return mean.meets(1e-9); };
    if (!summary.solved() && !std::ranges::all_of(distribution.rewards, is_close)) {
      throw LimitError(summary.outcome, summary.message);
    }
    std::vector<double> means;
    means.reserve(distribution.rewards.size());
    for (const BoundedValue& mean : distribution.rewards) means.push_back(mean.value);
    return means;
  };

  MethodResult result = not_applicable({}, "");
  within_limits(summary, [&] {
    const FiniteQueue queue = method(means_of);
    result.estimates[0].value = queue.blocking;
    result.estimates[1].value = queue.number;
    result.estimates[2].value = queue.number / (cell.nrt.rate * queue.admitted);
  });
  for (Estimate& row : result.estimates) {
    row.missed_limit = !summary.solved();
    if (row.missed_limit) row.note = summary.message;
  }
  result.solves.push_back({"rt", summary});
  return result;
}

}  // namespace sojourn::rt_nrt
