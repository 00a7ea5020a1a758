#include "generators/priority/port_chain.hpp"

#include <algorithm>
#include <cmath>
#include <memory>

#include "generators/arrival_moves.hpp"
#include "generators/lyapunov/server_bound.hpp"
#include "models/priority/batch_formula.hpp"

namespace sojourn::priority {
namespace {

using State = EventModel::State;
using Move = EventModel::Move;

/// All the transmissions of a packet as one distribution. Those that take no time are summed up.
traffic::PhaseType with_repeats(const PacketClass& packets) {
  traffic::PhaseType distribution = traffic::phase_type_of(packets.service).value();
  const double fails = packets.error_probability;
  const double tries = 1 / (1 - fails * distribution.probability_of_zero);
  for (double& probability : distribution.alpha) probability *= tries;
  distribution.probability_of_zero *= (1 - fails) * tries;
  for (std::size_t a = 0; a < distribution.phases(); ++a) {
    for (std::size_t b = 0; b < distribution.phases(); ++b)
      distribution.s[a][b] += distribution.exits[a] * fails * distribution.alpha[b];
    distribution.exits[a] *= (1 - fails) * tries;
  }
  return distribution;
}

struct ClassDistributions {
  traffic::BatchMap arrivals;
  traffic::PhaseType service;
};

/// What follows when a batch fills its queue while the server is idle.
enum class WhenFull { serve, stop };

/// The server takes packets until one's service takes time, or none is left. The values are each
/// class's waiting packets, the class in service counted from 1, and the phase of that service.
void pick(const std::vector<ClassDistributions>& classes, State values, double rate,
          const Move& move) {
  std::uint32_t& serving = values[classes.size()];
  std::uint32_t& phase = values[classes.size() + 1];
  for (std::uint32_t k = 0; k < classes.size(); ++k) {
    const traffic::PhaseType& service = classes[k].service;
    serving = k + 1;
    while (values[k] > 0 && rate > 0) {
      --values[k];
      for (phase = 0; phase < service.phases(); ++phase) move(values, rate * service.alpha[phase]);
      rate *= service.probability_of_zero;
    }
  }
  serving = phase = 0;
  move(values, rate);
}

/// The values are those of `pick`.
void serve(const std::vector<ClassDistributions>& classes, State& values, const Move& move) {
  const traffic::PhaseType& service = classes[values[classes.size()] - 1].service;
  std::uint32_t& phase = values[classes.size() + 1];
  const std::uint32_t from = phase;
  for (phase = 0; phase < service.phases(); ++phase) {
    if (phase != from) move(values, service.s[from][phase]);
  }
  pick(classes, values, service.exits[from], move);
}

/// The state holds each class's waiting packets, each class's arrival phase, the class in service
/// counted from 1, and the phase of that service.
EventModel chain_with(const Port& port, const std::vector<ClassDistributions>& distributions,
                      WhenFull when_full, const TruncationLevels& levels) {
  const std::size_t classes = distributions.size();
  EventModel chain{.rewards = std::vector<EventModel::Quantity>(2 * classes)};
  std::vector<std::size_t> of_the_server;
  std::size_t service_phases = 1;
  for (std::size_t k = 0; k < classes; ++k) {
    of_the_server.push_back(chain.add_variable("waiting_" + port.classes[k].name, levels[k]));
    service_phases = std::max(service_phases, distributions[k].service.phases());
  }
  for (std::size_t k = 0; k < classes; ++k)
    chain.add_variable("phase_" + port.classes[k].name, distributions[k].arrivals.phases() - 1);
  const std::size_t serving =
      of_the_server.emplace_back(chain.add_variable("class_in_service", classes));
  of_the_server.push_back(chain.add_variable("service_phase", service_phases - 1));

  const EventModel::Condition is_busy{serving, [](std::uint32_t value) { return value > 0; }};
  const EventModel::Condition is_idle{serving, std::logical_not()};
  const auto shared = std::make_shared<const std::vector<ClassDistributions>>(distributions);
  for (std::size_t k = 0; k < classes; ++k) {
    const std::string& name = port.classes[k].name;
    const ArrivalMoves arrivals(distributions[k].arrivals);
    chain.events.push_back(arrivals.event("arrival_" + name, classes + k, k, levels[k], {is_busy}));
    const auto arrive_at_idle_port = [=, most = levels[k]](State& values, const Move& move) {
      arrivals.for_each_move(values.back(), values[k], most, [&](double rate, bool brings_batch) {
        const bool is_served = brings_batch && (values[k] < most || when_full == WhenFull::serve);
        is_served ? pick(*shared, values, rate, move) : move(values, rate);
      });
    };
    chain.events.push_back({"arrival_" + name, {is_idle}, of_the_server, {}, arrive_at_idle_port});
    chain.events.back().writes.push_back(classes + k);

    const double rate = port.classes[k].rate();
    chain.rewards[k] = {"wait_mean_" + name, [=](const State& state) { return state[k] / rate; }};
    chain.rewards[classes + k] = {"number_mean_" + name, [=](const State& state) {
                                    return state[k] + (state[serving] == k + 1 ? 1.0 : 0);
                                  }};
    chain.tail_counts.emplace_back([k](const State& state) { return state[k]; });
  }
  chain.events.push_back(
      {"service", {is_busy}, of_the_server, {}, [shared](State& values, const Move& move) {
         serve(*shared, values, move);
       }});
  return chain;
}

/// As if each count were geometric while the server is busy, with the mean that the batches alone
/// would give it.
std::vector<double> guess_decays(const Port& port,
                                 const std::vector<ClassDistributions>& distributions) {
  std::vector<double> scvs;
  scvs.reserve(distributions.size());
  for (const ClassDistributions& distribution : distributions)
    scvs.push_back(2 * distribution.arrivals.mean_batch() - 1);
  const std::vector<BatchWait> waits = batch_waits(port, scvs);
  std::vector<double> decays;
  for (std::size_t k = 0; k < distributions.size(); ++k) {
    const double waiting = port.classes[k].rate() * waits[k].wait;
    const double busy = 1 - waits.back().free_share;
    decays.push_back(std::max(waiting / (waiting + busy), distributions[k].arrivals.more));
  }
  return decays;
}

ServerChains chains_for_the_proof(const Port& port,
                                  const std::vector<ClassDistributions>& distributions) {
  ServerChains chains{.stopping_at =
                          std::bind_front(chain_with, port, distributions, WhenFull::stop)};
  std::vector<ResidualTimes> services;
  for (std::size_t k = 0; k < distributions.size(); ++k) {
    chains.server.queues.push_back(
        {port.classes[k].arrivals, services.emplace_back(distributions[k].service).whole});
  }
  chains.task_in = [services](const State& state) -> std::optional<ServerTask> {
    const std::uint32_t serving = state[2 * services.size()];
    const std::uint32_t phase = state.back();
    if (serving == 0) return phase == 0 ? std::optional(ServerTask{}) : std::nullopt;
    const std::vector<TimeMoments>& residuals = services[serving - 1].from_phase;
    if (phase >= residuals.size()) return std::nullopt;
    return ServerTask{true, residuals[phase]};
  };
  return chains;
}

std::vector<RefusalBound> refusals_at(const Port& port, const std::shared_ptr<ServerBound>& server,
                                      const TruncationLevels& levels, const SolveOptions& options) {
  std::vector<RefusalBound> bounds = server->at(levels, options);
  // The measures go on with each class's number, which counts the packet in service too.
  for (RefusalBound& bound : bounds) {
    for (std::size_t k = 0; k < levels.size(); ++k) {
      bound.measure_weights.push_back(bound.measure_weights[k] * port.classes[k].rate() +
                                      bound.time_weight);
    }
  }
  return bounds;
}

}  // namespace

bool has_chain(const Port& port) {
  return std::ranges::none_of(port.classes, [](const PacketClass& packets) {
    return std::holds_alternative<traffic::Deterministic>(packets.service);
  });
}

TruncatedModel chains_of(const Port& port) {
  std::vector<ClassDistributions> distributions;
  distributions.reserve(port.classes.size());
  for (const PacketClass& packets : port.classes) {
    distributions.push_back({traffic::batch_map_of(packets.arrivals), with_repeats(packets)});
  }
  TruncatedModel family{
      .decays = guess_decays(port, distributions),
      .moves_per_state = 2,
      .refusals =
          std::bind_front(refusals_at, port,
                          std::make_shared<ServerBound>(chains_for_the_proof(port, distributions))),
      .has_proof = true};
  double arrival_phases = 1;
  double service_phases = 0;
  for (std::size_t k = 0; k < distributions.size(); ++k) {
    arrival_phases *= static_cast<double>(distributions[k].arrivals.phases());
    service_phases += static_cast<double>(distributions[k].service.phases());
    // A batch, or a run of services that take no time, may reach any count.
    const double half_a_level = -8 / std::log(family.decays[k]);
    family.moves_per_state += 2 + (distributions[k].arrivals.has_batches() ? half_a_level : 0) +
                              (distributions[k].service.probability_of_zero > 0 ? half_a_level : 0);
  }
  family.states = [=](const TruncationLevels& levels) {
    double states = arrival_phases * service_phases;
    for (const std::size_t level : levels) states *= static_cast<double>(level) + 1;
    return states;
  };
  family.chain = std::bind_front(chain_with, port, std::move(distributions), WhenFull::serve);
  return family;
}

}  // namespace sojourn::priority
