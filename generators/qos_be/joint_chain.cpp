#include "generators/qos_be/joint_chain.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "engine/analysis/truncation/qbd_level.hpp"
#include "engine/core/errors.hpp"
#include "generators/qos_be/call_states.hpp"
#include "generators/qos_be/packet_queue.hpp"

namespace sojourn::qos_be {
namespace {

/// No queue is truncated lower, for the mean number waiting needs some places beyond the servers.
std::size_t lowest_level(const Link& link) { return std::size_t{link.capacity} + 4; }

using State = EventModel::State;

/// The units that the calls leave free on a link. The values have the calls of each class, from the
/// position `first` on.
struct FreeUnits {
  FreeUnits(const Network& network, std::span<const CallClass> classes, std::size_t link)
      : constraint{.limit = network.links[link].capacity} {
    for (std::size_t c = 0; c < classes.size(); ++c) {
      if (std::ranges::binary_search(classes[c].route, link))
        constraint.terms.push_back({c, classes[c].units});
    }
  }
  double operator()(const State& values, std::size_t first = 0) const {
    std::int64_t free = constraint.limit;
    for (const auto& [c, units] : constraint.terms) free -= units * values[first + c];
    return static_cast<double>(free);
  }
  EventModel::Constraint constraint;
};

/// Whether a call finds too few units on some link of its route.
auto blocking_of(const Network& network, std::span<const CallClass> classes,
                 std::span<const std::size_t> route, std::uint32_t units) {
  std::vector<FreeUnits> links;
  for (const std::size_t j : route) links.emplace_back(network, classes, j);
  return [links, units](const State& values, std::size_t first = 0) {
    return std::ranges::any_of(links,
                               [&](const FreeUnits& free) { return free(values, first) < units; });
  };
}

void check_states(double states, std::size_t queues) {
  if (states <= max_states) return;
  throw LimitError(
      Outcome::out_of_memory,
      fmt::format(
          "the chain would have at least {:.3g} states, and a chain file can have at most {}{}",
          std::min(states, 1e300), max_states,
          queues > 1 ? "; each link also has a smaller chain of its own, which --of LINK picks"
                     : ""));
}

/// Refuses a chain that is too large before any of it is built. Returns the bytes of its phases.
double check_size(const Network& network, const Component& part, std::span<const CallClass> classes,
                  std::span<const std::size_t> queued, const SolveOptions& options) {
  double least_levels = 1;
  for (const std::size_t j : queued) {
    least_levels *= static_cast<double>(lowest_level(network.links[j]) + 1);
  }
  const auto bytes_of_a_phase = static_cast<double>(
      32 + 36 * classes.size() + 4 * part.links.size() + 2 * sizeof(LevelRates) * queued.size());
  const double most = std::min(max_states / least_levels, options.memory_left() / bytes_of_a_phase);
  const double phases = count_call_states(network, classes, most).states;
  check_states(phases * least_levels, queued.size());
  if (phases <= most) return phases * bytes_of_a_phase;
  throw LimitError(Outcome::out_of_memory,
                   fmt::format("the calls have at least {:.3g} states, which need more than {}",
                               phases, format_bytes(options.max_memory)));
}

/// Given the calls, the queues are independent, so each can be truncated by its own chain.
std::size_t top_level(const Network& network, std::span<const CallClass> classes,
                      const PhaseProcess& calls, std::size_t j, const SolveOptions& options) {
  const Link& link = network.links[j];
  const std::vector<std::uint32_t> free = free_units(network, classes, calls, j);
  const std::array waiting_and_number{free, std::vector<std::uint32_t>(calls.size())};
  try {
    return qbd_truncation_level(packet_queue(calls, free, link.be_rate, network.be_service_rate),
                                waiting_and_number, lowest_level(link), options);
  } catch (const InputError& error) {
    throw InputError(fmt::format("link '{}': {}", link.name, error.what()));
  } catch (const LimitError& error) {
    throw LimitError(error.outcome(), fmt::format("link '{}': {}", link.name, error.what()));
  }
}

/// The first variables count the calls of each class, and `all_calls` lists them.
void add_calls(const Network& network, const Component& part, std::span<const CallClass> classes,
               const std::vector<std::size_t>& all_calls, EventModel& model) {
  for (const Flow& flow : network.flows) {
    const auto is_in_the_part = [&](std::size_t j) {
      return std::ranges::binary_search(part.links, j);
    };
    if (!std::ranges::all_of(flow.route, is_in_the_part)) continue;
    model.rewards.push_back(
        {"qos_blocking_" + flow.name, blocking_of(network, classes, flow.route, flow.units)});
  }
  for (const std::size_t c : all_calls) {
    const CallClass& calls = classes[c];
    std::string name = "calls";
    for (const std::size_t k : calls.flows) {
      const Flow& flow = network.flows[k];
      name.append("_").append(flow.name);
      // A call of the class belongs to each of its flows in proportion to their rates.
      const double units = flow.units * (flow.rate / calls.rate);
      model.rewards.push_back(
          {"qos_occupancy_" + flow.name, [=](const State& state) { return units * state[c]; }});
    }
    model.add_variable(name, network.links[calls.route.front()].capacity / calls.units);
    const auto update = [calls,
                         is_blocked = blocking_of(network, classes, calls.route, calls.units)](
                            State& values, const EventModel::Move& move) {
      const std::uint32_t held = values[0]++;
      if (!is_blocked(values, 1)) move(values, calls.rate);
      values[0] = held - 1;
      move(values, held * calls.service_rate);
    };
    model.events.push_back({name, {}, {c}, all_calls, update});
  }
  for (const std::size_t j : part.links)
    model.constraints.push_back(FreeUnits(network, classes, j).constraint);
}

void add_queue(const Link& link, double service_rate, const FreeUnits& free, std::size_t top,
               const std::vector<std::size_t>& all_calls, EventModel& model) {
  const std::size_t v = model.add_variable("packets_" + link.name, top);
  const auto update = [=, rate = link.be_rate](State& values, const EventModel::Move& move) {
    const std::uint32_t packets = values[0]++;
    if (packets < top) move(values, rate);
    values[0] = packets - 1;
    move(values, std::min<double>(packets, free(values, 1)) * service_rate);
  };
  model.events.push_back({"packets_" + link.name, {}, {v}, all_calls, update});
  const auto number = [v](const State& state) { return state[v]; };
  model.tail_counts.emplace_back(number);
  model.rewards.push_back({"be_number_" + link.name, number});
  model.rewards.push_back({"be_waiting_" + link.name, [=](const State& state) {
                             return std::max(0.0, state[v] - free(state));
                           }});
  model.rewards.push_back({"be_delay_" + link.name, [v, rate = link.be_rate](const State& state) {
                             return state[v] / rate;
                           }});
  model.notes.push_back(
      fmt::format("the queue of link '{}' is truncated at {} packets", link.name, top));
}

/// The chain of the calls of `part`, and of the packets at those of its links that are `queued`.
EventModel describe(const Network& network, const Component& part, std::vector<std::size_t> queued,
                    SolveOptions options) {
  std::erase_if(queued, [&](std::size_t j) { return network.links[j].be_rate == 0; });
  const std::vector<CallClass> classes = call_classes(network, part.flows);
  options.reserve(check_size(network, part, classes, queued, options));
  std::vector<std::size_t> all_calls(classes.size());
  std::iota(all_calls.begin(), all_calls.end(), 0);

  EventModel model{.fills_domain = true};
  add_calls(network, part, classes, all_calls, model);
  const PhaseProcess calls = call_process(network, classes);
  auto states = static_cast<double>(calls.size());
  for (const std::size_t j : queued) {
    const std::size_t top = top_level(network, classes, calls, j, options);
    check_states(states *= static_cast<double>(top + 1), queued.size());
    add_queue(network.links[j], network.be_service_rate, {network, classes, j}, top, all_calls,
              model);
  }
  return model;
}

}  // namespace

EventModel joint_chain(const Network& network, const SolveOptions& options) {
  Component whole{std::vector<std::size_t>(network.links.size()),
                  std::vector<std::size_t>(network.flows.size())};
  std::iota(whole.links.begin(), whole.links.end(), 0);
  std::iota(whole.flows.begin(), whole.flows.end(), 0);
  return describe(network, whole, whole.links, options);
}

EventModel chain_of_link(const Network& network, std::size_t link, const SolveOptions& options) {
  for (const Component& part : components(network)) {
    if (std::ranges::binary_search(part.links, link))
      return describe(network, part, {link}, options);
  }
  throw InputError(fmt::format("there is no link {}", link));
}

}  // namespace sojourn::qos_be
