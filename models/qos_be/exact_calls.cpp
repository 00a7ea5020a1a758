#include "models/qos_be/exact_calls.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "engine/core/rounding.hpp"
#include "models/qos_be/product_form.hpp"

namespace sojourn::qos_be {
namespace {

/// This many steps take some seconds. The limit is a count, not a time, so that every machine gives
/// the same answer.
constexpr double most_steps = 2e9;

/// Covers a result that falls below the range of a double.
constexpr double underflow = 1e-300;

struct SystemSums {
  SolveSummary summary;
  std::optional<AdmissionWeights> weights;
};

SolveSummary refusal(const LossSystem& system, const Context& limits) {
  if (recursion_steps(system) <= most_steps) {
    return {.outcome = Outcome::out_of_memory,
            .message =
                limits.lack_of_memory("the calls' product form", recursion_bytes(system)).what()};
  }
  return {
      .outcome = Outcome::out_of_time,
      .message = fmt::format("the calls' product form is too large: summing it over {} kinds of "
                             "call on {} links would take more than {:g} steps",
                             system.classes.size(), system.capacities.size(), most_steps)};
}

SystemSums sum_system(const LossSystem& system, const SolveOptions& options) {
  const SolveSummary late{.outcome = Outcome::out_of_time,
                          .message = "the time limit passed before the product form was summed"};
  if (options.out_of_time()) return {late};
  const Clock::time_point start = Clock::now();
  const bool can_recurse =
      recursion_steps(system) <= most_steps && recursion_bytes(system) <= options.memory_left();
  const double steps_to_beat = can_recurse ? recursion_steps(system) : most_steps;
  const bool enumerate = enumeration_steps(system, steps_to_beat) <= steps_to_beat;
  if (!enumerate && !can_recurse) return {refusal(system, options)};

  SystemSums sums{
      late, enumerate ? sum_by_enumeration(system, options) : sum_by_recursion(system, options)};
  if (sums.weights) sums.summary = {.outcome = Outcome::solved, .message = ""};
  sums.summary.method =
      enumerate ? "enumeration of the product form" : "recursion over link occupancies";
  sums.summary.seconds = seconds_since(start);
  return sums;
}

/// A flow's probabilities, gathered over the independent systems that its route crosses.
struct Probabilities {
  WideDouble blocked;
  WideDouble admitted{1};
  double roundings = 0;
  std::string failure;

  void cross(Admission weights, double roundings_in_weights) {
    const WideDouble total = weights.blocked + weights.admitted;
    blocked += admitted * (weights.blocked / total);
    admitted = admitted * (weights.admitted / total);
    roundings += 2 * roundings_in_weights + 4;
  }
};

BoundedValue bounded(WideDouble wide, double roundings) {
  const double value = wide.narrowed();
  const double bound = rounded_up(value * rounding_error(roundings)) + underflow;
  return {value, wide.is_zero() ? 0 : bound, BoundKind::proved};
}

FlowMeasures measures_of(const Network& network, const Flow& flow,
                         const Probabilities& probabilities) {
  const BoundedValue zero{0, 0, BoundKind::proved};
  const auto too_narrow = [&](std::size_t j) { return network.links[j].capacity < flow.units; };
  if (std::ranges::any_of(flow.route, too_narrow)) return {{1, 0, BoundKind::proved}, zero};
  if (!probabilities.failure.empty())
    return {{}, flow.rate == 0 ? zero : BoundedValue{}, probabilities.failure};
  BoundedValue blocking = bounded(probabilities.blocked, probabilities.roundings);
  blocking.value = std::min(blocking.value, 1.0);
  return {blocking, bounded(WideDouble(flow.offered_load() * flow.units) * probabilities.admitted,
                            probabilities.roundings + roundings_in_a_flow_load + 2)};
}

}  // namespace

ExactCalls exact_calls(const Network& network, const SolveOptions& options) {
  ExactCalls result;
  std::vector<Probabilities> probabilities(network.flows.size());
  for (const LossSystem& system : loss_systems(network)) {
    const auto [summary, weights] = sum_system(system, options);
    for (std::size_t c = 0; c < system.classes.size(); ++c) {
      for (const std::size_t flow : system.classes[c].flows) {
        if (weights) {
          probabilities[flow].cross(weights->classes[c], weights->roundings);
        } else {
          probabilities[flow].failure = summary.message;
        }
      }
    }
    result.solves.push_back({network.flows[system.classes.front().flows.front()].name, summary});
  }
  for (std::size_t k = 0; k < network.flows.size(); ++k) {
    result.flows.push_back(measures_of(network, network.flows[k], probabilities[k]));
  }
  return result;
}

}  // namespace sojourn::qos_be
