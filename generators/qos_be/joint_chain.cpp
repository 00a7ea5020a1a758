#include "generators/qos_be/joint_chain.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <memory>
#include <numeric>
#include <utility>

#include "engine/core/errors.hpp"
#include "generators/level_cut.hpp"
#include "generators/qos_be/call_states.hpp"
#include "generators/qos_be/packet_queue.hpp"

namespace sojourn::qos_be {
namespace {

/// No queue is cut lower, for the mean number waiting needs some places beyond the servers.
std::size_t lowest_cut(const Link& link) { return std::size_t{link.capacity} + 4; }

/// A state's number has one digit for each queue, after the phase of the calls.
struct Queue {
  std::size_t link;
  std::vector<LevelRates> level_rates;
  std::size_t levels;
  std::size_t stride = 1;

  std::size_t packets_in(StateIndex state) const { return state / stride % levels; }
};

struct StateSpace {
  std::vector<CallClass> classes;
  PhaseProcess calls;
  /// By link and phase; empty for a link outside the chain.
  std::vector<std::vector<std::uint32_t>> free;
  std::vector<Queue> queues;
  std::size_t states_in_a_phase = 1;

  std::size_t phase_of(StateIndex state) const { return state / states_in_a_phase; }
  std::uint32_t calls_in(StateIndex state, std::size_t call_class) const {
    return calls.lattice.at(phase_of(state), call_class);
  }

  void list_row(StateIndex state, std::vector<Transition>& out) const {
    const auto add = [&](std::size_t target, double rate) {
      out.push_back({static_cast<StateIndex>(target), rate});
    };
    const std::size_t phase = phase_of(state);
    const std::span<const StateIndex> phases = calls.generator.targets(phase);
    for (std::size_t k = 0; k < phases.size(); ++k) {
      add(phases[k] * states_in_a_phase + state % states_in_a_phase,
          calls.generator.rates(phase)[k]);
    }
    for (const Queue& queue : queues) {
      const std::size_t packets = queue.packets_in(state);
      const LevelRates& rates = queue.level_rates[phase];
      if (packets + 1 < queue.levels) add(state + queue.stride, rates.up);
      if (packets > 0) add(state - queue.stride, rates.down(packets));
    }
  }
};

using SharedSpace = std::shared_ptr<const StateSpace>;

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
    least_levels *= static_cast<double>(lowest_cut(network.links[j]) + 1);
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

/// Given the calls, the queues are independent, so each can be cut by its own chain.
Queue cut_queue(const Network& network, const StateSpace& space, std::size_t j,
                const SolveOptions& options) {
  const Link& link = network.links[j];
  Qbd chain = packet_queue(space.calls, space.free[j], link.be_rate, network.be_service_rate);
  const std::array waiting_and_number{space.free[j],
                                      std::vector<std::uint32_t>(space.calls.size())};
  try {
    const std::size_t top = level_to_cut_at(chain, waiting_and_number, lowest_cut(link), options);
    return {j, std::move(chain.level_rates), top + 1};
  } catch (const InputError& error) {
    throw InputError(fmt::format("link '{}': {}", link.name, error.what()));
  } catch (const LimitError& error) {
    throw LimitError(error.outcome(), fmt::format("link '{}': {}", link.name, error.what()));
  }
}

SharedSpace lay_out(const Network& network, const Component& part, std::vector<std::size_t> queued,
                    SolveOptions options) {
  std::erase_if(queued, [&](std::size_t j) { return network.links[j].be_rate == 0; });
  auto space = std::make_shared<StateSpace>();
  space->classes = call_classes(network, part.flows);
  options.reserve(check_size(network, part, space->classes, queued, options));
  space->calls = call_process(network, space->classes);
  space->free.resize(network.links.size());
  for (const std::size_t j : part.links) {
    space->free[j] = free_units(network, space->classes, space->calls, j);
  }
  auto states = static_cast<double>(space->calls.size());
  for (const std::size_t j : queued) {
    Queue queue = cut_queue(network, *space, j, options);
    states *= static_cast<double>(queue.levels);
    check_states(states, queued.size());
    for (Queue& earlier : space->queues) earlier.stride *= queue.levels;
    space->states_in_a_phase *= queue.levels;
    space->queues.push_back(std::move(queue));
  }
  return space;
}

void describe_calls(const Network& network, const SharedSpace& space, DescribedChain& chain) {
  for (const Flow& flow : network.flows) {
    if (std::ranges::any_of(flow.route, [&](std::size_t j) { return space->free[j].empty(); }))
      continue;
    const auto blocked = [space, flow](StateIndex state) {
      const auto is_full = [&](std::size_t j) {
        return space->free[j][space->phase_of(state)] < flow.units;
      };
      return std::ranges::any_of(flow.route, is_full) ? 1.0 : 0.0;
    };
    chain.rewards.push_back({"qos_blocking_" + flow.name, blocked});
  }
  for (std::size_t c = 0; c < space->classes.size(); ++c) {
    const CallClass& call_class = space->classes[c];
    std::string name = "calls";
    for (const std::size_t k : call_class.flows) {
      const Flow& flow = network.flows[k];
      name.append("_").append(flow.name);
      // A call of the class belongs to each of its flows in proportion to their rates.
      const double units = flow.units * (flow.rate / call_class.rate);
      chain.rewards.push_back({"qos_occupancy_" + flow.name, [=](StateIndex state) {
                                 return units * space->calls_in(state, c);
                               }});
    }
    chain.variables.push_back({name, [=](StateIndex state) { return space->calls_in(state, c); }});
  }
}

void describe_queue(const Link& link, const SharedSpace& space, std::size_t q,
                    DescribedChain& chain) {
  const auto packets = [=](StateIndex state) { return space->queues[q].packets_in(state); };
  const auto number = [=](StateIndex state) { return static_cast<double>(packets(state)); };
  const auto waiting = [=](StateIndex state) {
    return std::max(0.0,
                    number(state) - space->free[space->queues[q].link][space->phase_of(state)]);
  };
  const auto delay = [number, rate = link.be_rate](StateIndex state) {
    return number(state) / rate;
  };
  chain.variables.push_back({"packets_" + link.name, packets});
  chain.rewards.push_back({"be_number_" + link.name, number});
  chain.rewards.push_back({"be_waiting_" + link.name, waiting});
  chain.rewards.push_back({"be_delay_" + link.name, delay});
  chain.notes.push_back(fmt::format("the queue of link '{}' is cut at {} packets", link.name,
                                    space->queues[q].levels - 1));
}

/// The chain of the calls of `part`, and of the packets at those of its links that are `queued`.
DescribedChain describe(const Network& network, const Component& part,
                        std::vector<std::size_t> queued, const SolveOptions& options) {
  const SharedSpace space = lay_out(network, part, std::move(queued), options);
  DescribedChain chain{.states = space->calls.size() * space->states_in_a_phase,
                       .transitions = [space](StateIndex state, std::vector<Transition>& out) {
                         space->list_row(state, out);
                       }};
  describe_calls(network, space, chain);
  for (std::size_t q = 0; q < space->queues.size(); ++q) {
    describe_queue(network.links[space->queues[q].link], space, q, chain);
  }
  return chain;
}

}  // namespace

DescribedChain joint_chain(const Network& network, const SolveOptions& options) {
  Component whole{std::vector<std::size_t>(network.links.size()),
                  std::vector<std::size_t>(network.flows.size())};
  std::iota(whole.links.begin(), whole.links.end(), 0);
  std::iota(whole.flows.begin(), whole.flows.end(), 0);
  return describe(network, whole, whole.links, options);
}

DescribedChain chain_of_link(const Network& network, std::size_t link,
                             const SolveOptions& options) {
  for (const Component& part : components(network)) {
    if (std::ranges::binary_search(part.links, link))
      return describe(network, part, {link}, options);
  }
  throw InputError(fmt::format("there is no link {}", link));
}

}  // namespace sojourn::qos_be
