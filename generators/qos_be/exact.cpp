#include "generators/qos_be/exact.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/analysis/cost.hpp"
#include "engine/analysis/qbd/solve.hpp"
#include "engine/core/rounding.hpp"
#include "engine/core/solve_options.hpp"
#include "generators/qos_be/call_states.hpp"
#include "generators/qos_be/packet_queue.hpp"
#include "models/method_result.hpp"
#include "models/qos_be/exact_calls.hpp"
#include "models/qos_be/network.hpp"

namespace sojourn::qos_be {
namespace {

/// What the calls' chain takes while it is built and kept.
double bytes_for_calls(double states, double classes) {
  // Each state but the empty one has a call that can end, and that call once arrived.
  return SparseGenerator::bytes_needed(states, 2 * states) +
         states * (sizeof(double) + classes * sizeof(std::uint32_t));
}

/// Throws LimitError if the calls' chain should not even be built.
void check_size(const Network& network, std::span<const CallClass> classes,
                std::uint32_t least_capacity, const SolveOptions& options) {
  check_cost_together("the chain", {}, options);
  const auto bytes_for = [&](double states) {
    const auto dimensions = static_cast<double>(classes.size());
    const double neighbours = 2 * states * dimensions * sizeof(StateIndex);
    return (bytes_for_calls(states, dimensions) +
            std::max(neighbours, least_bytes_to_solve(states, 2 * states, least_capacity))) *
           share_of_a_rank(options);
  };
  const double most = std::min<double>(options.memory_left() / bytes_for(1), max_states - 1);
  const StateCount count = count_call_states(network, classes, most);
  if (count.states <= most)
    return check_cost_together(
        "the chain",
        {.states = count.states * (least_capacity + 1.0), .numbers_every_state = false}, options);
  throw options.lack_of_memory(
      fmt::format("the calls have {}{:.3g} states, so {}", count.is_complete ? "" : "more than ",
                  count.states, share_of_a_rank(options) < 1 ? "each rank" : "the chain"),
      bytes_for(count.states));
}

Solution solve_link(const Network& network, std::span<const CallClass> classes,
                    const PhaseProcess& calls, std::size_t j, const SolveOptions& options) {
  const Link& link = network.links[j];
  const std::vector<std::uint32_t> servers = free_units(network, classes, calls, j);
  const auto states = static_cast<double>(calls.held());
  SolveOptions own = options;
  own.reserve(bytes_for_calls(states, static_cast<double>(classes.size())));
  own.on_progress = [&](std::string_view status) {
    options.report(fmt::format("link {}: {}", link.name, status));
  };
  try {
    return solve_mean_excess(packet_queue(calls, servers, link.be_rate, network.be_service_rate),
                             servers, own);
  } catch (const InputError& error) {
    throw InputError(fmt::format("link '{}': {}", link.name, error.what()));
  }
}

/// The packets' mean number waiting, for each link of the component that has packets.
void solve_component(const Network& network, const Component& component,
                     const SolveOptions& options, std::vector<Solution>& waiting) {
  std::vector<std::size_t> links = component.links;
  std::erase_if(links, [&](std::size_t j) { return network.links[j].be_rate == 0; });
  if (links.empty()) return;
  const auto capacity_of = [&](std::size_t j) { return network.links[j].capacity; };
  const std::uint32_t least_capacity = capacity_of(std::ranges::min(links, {}, capacity_of));

  std::vector<CallClass> classes = call_classes(network, component.flows);
  // In one process too, so that a checkpoint suits either back end.
  order_for_partitioning(network, classes);
  SolveSummary refusal{.outcome = Outcome::solved};
  within_limits(refusal, [&] { check_size(network, classes, least_capacity, options); });
  if (!refusal.solved()) {
    for (const std::size_t j : links) waiting[j].summary = refusal;
    return;
  }
  const PhaseProcess calls = call_process(network, classes, options);
  for (const std::size_t j : links) waiting[j] = solve_link(network, classes, calls, j, options);
}

void add_estimates(const Network& network, const Link& link, const Solution& waiting,
                   double tolerance, std::vector<Estimate>& estimates) {
  const auto add = [&](const char* measure, const BoundedValue& exact) {
    estimates.push_back(exact_estimate(measure, link.name, exact, waiting.summary, tolerance));
  };
  const auto rounded = [&](double value, double error_bound) {
    const double rounding = rounding_error(roundings_in_a_rate + 2) * value;
    return BoundedValue{value, rounded_up(error_bound + rounding), waiting.rewards.front().kind};
  };
  // Packets leave as fast as they come, which fixes the mean number in service.
  const BoundedValue number =
      rounded(waiting.rewards.front().value + link.be_rate / network.be_service_rate,
              waiting.rewards.front().error_bound);
  add("be_number", number);
  add("be_waiting", waiting.rewards.front());
  add("be_delay", rounded(number.value / link.be_rate, number.error_bound / link.be_rate));
}

void add_idle_link(const Link& link, std::vector<Estimate>& estimates) {
  for (const char* measure : {"be_number", "be_waiting"}) {
    estimates.push_back({measure, link.name, 0.0, ErrorBound{0, BoundKind::proved}});
  }
  estimates.push_back({.measure = "be_delay", .of = link.name, .note = "no packets arrive"});
}

/// Adds the `be_number`, `be_waiting` and `be_delay` of every link. A link whose chain does not
/// fit the limits gets estimates that say so. Throws InputError for an unstable link.
void add_packet_measures(const Network& network, const SolveOptions& options,
                         MethodResult& result) {
  std::vector<Solution> waiting(network.links.size(), unsolved_mean());
  for (const Component& component : components(network))
    solve_component(network, component, options, waiting);

  for (std::size_t j = 0; j < network.links.size(); ++j) {
    const Link& link = network.links[j];
    if (link.be_rate == 0) {
      add_idle_link(link, result.estimates);
    } else {
      add_estimates(network, link, waiting[j], options.tolerance, result.estimates);
      result.solves.push_back({link.name, waiting[j].summary});
    }
  }
}

Estimate estimate_of(const std::string& measure, const Flow& flow, const BoundedValue& exact,
                     const std::string& failure) {
  if (!exact.is_known()) {
    return {.measure = measure, .of = flow.name, .note = failure, .missed_limit = true};
  }
  return {measure, flow.name, exact.value, ErrorBound{exact.error_bound, exact.kind}};
}

}  // namespace

MethodResult exact_measures(const Network& network, const SolveOptions& options) {
  const ExactCalls calls = exact_calls(network, options);
  MethodResult result{.solves = calls.solves};
  for (std::size_t k = 0; k < network.flows.size(); ++k) {
    const auto& [blocking, occupancy, failure] = calls.flows[k];
    result.estimates.push_back(estimate_of("qos_blocking", network.flows[k], blocking, failure));
    result.estimates.push_back(estimate_of("qos_occupancy", network.flows[k], occupancy, failure));
  }
  add_packet_measures(network, options, result);
  return result;
}

}  // namespace sojourn::qos_be
