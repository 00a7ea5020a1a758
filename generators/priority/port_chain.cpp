#include "generators/priority/port_chain.hpp"

#include <algorithm>
#include <cmath>
#include <memory>

#include "generators/lyapunov/server_bound.hpp"
#include "models/priority/batch_formula.hpp"

namespace sojourn::priority {
namespace {

using State = CountedChain::State;
using Move = CountedChain::Move;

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

/// The state holds each class's waiting packets, each class's arrival phase, the class in service
/// counted from 1, and the phase of that service.
class PortMoves {
 public:
  PortMoves(std::vector<ClassDistributions> classes, Caps caps, WhenFull when_full)
      : classes_(std::move(classes)), caps_(std::move(caps)), when_full_(when_full) {}

  std::size_t arrival_phase(std::size_t k) const { return classes_.size() + k; }
  std::size_t serving() const { return 2 * classes_.size(); }
  std::size_t service_phase() const { return serving() + 1; }

  void list(const State& state, const Move& move) const {
    State next = state;
    for (std::size_t k = 0; k < classes_.size(); ++k) {
      const traffic::BatchMap& map = classes_[k].arrivals;
      const std::uint32_t from = state[arrival_phase(k)];
      for (std::uint32_t to = 0; to < map.phases(); ++to) {
        next[arrival_phase(k)] = to;
        if (to != from) move(next, map.d0[from][to]);
        if (map.d1[from][to] > 0) add_batch(next, k, map.d1[from][to], move);
      }
      next[arrival_phase(k)] = from;
    }
    if (state[serving()] == 0) return;
    const traffic::PhaseType& distribution = classes_[state[serving()] - 1].service;
    const std::uint32_t from = state[service_phase()];
    for (std::uint32_t to = 0; to < distribution.phases(); ++to) {
      next[service_phase()] = to;
      if (to != from) move(next, distribution.s[from][to]);
    }
    pick(next, distribution.exits[from], move);
  }

 private:
  void add_batch(State state, std::size_t k, double rate, const Move& move) const {
    const traffic::BatchMap& map = classes_[k].arrivals;
    while (rate > 0) {
      if (state[k] < caps_[k]) ++state[k];
      const bool is_full = state[k] == caps_[k];
      const double ending = is_full ? rate : rate * map.last;
      if (state[serving()] == 0 && (!is_full || when_full_ == WhenFull::serve)) {
        pick(state, ending, move);
      } else {
        move(state, ending);
      }
      rate *= is_full ? 0 : map.more;
    }
  }

  /// The server takes packets until one's service takes time, or none is left.
  void pick(State state, double rate, const Move& move) const {
    for (std::uint32_t k = 0; k < classes_.size(); ++k) {
      const traffic::PhaseType& distribution = classes_[k].service;
      state[serving()] = k + 1;
      while (state[k] > 0 && rate > 0) {
        --state[k];
        for (std::uint32_t phase = 0; phase < distribution.phases(); ++phase) {
          state[service_phase()] = phase;
          move(state, rate * distribution.alpha[phase]);
        }
        rate *= distribution.probability_of_zero;
      }
    }
    state[serving()] = state[service_phase()] = 0;
    move(state, rate);
  }

  std::vector<ClassDistributions> classes_;
  Caps caps_;
  WhenFull when_full_;
};

CountedChain chain_with(const Port& port, const std::vector<ClassDistributions>& distributions,
                        WhenFull when_full, const Caps& caps) {
  const auto moves = std::make_shared<const PortMoves>(distributions, caps, when_full);
  const std::size_t classes = distributions.size();
  CountedChain chain{.variables = std::vector<CountedChain::Variable>(moves->service_phase() + 1),
                     .start = State(moves->service_phase() + 1),
                     .list_moves = std::bind_front(&PortMoves::list, moves),
                     .measures = std::vector<CountedChain::Reward>(2 * classes)};
  const auto most = [](std::size_t values) { return static_cast<std::uint32_t>(values - 1); };
  std::size_t service_phases = 1;
  for (std::size_t k = 0; k < classes; ++k) {
    const std::string& name = port.classes[k].name;
    const double rate = port.classes[k].rate();
    chain.variables[k] = {"waiting_" + name, most(caps[k] + 1)};
    chain.variables[moves->arrival_phase(k)] = {"phase_" + name,
                                                most(distributions[k].arrivals.phases())};
    service_phases = std::max(service_phases, distributions[k].service.phases());
    chain.measures[k] = {"wait_mean_" + name, [=](const State& state) { return state[k] / rate; }};
    chain.measures[classes + k] = {"number_mean_" + name, [=](const State& state) {
                                     return state[k] + (state[moves->serving()] == k + 1 ? 1.0 : 0);
                                   }};
    chain.waiting.emplace_back([k](const State& state) { return state[k]; });
  }
  chain.variables[moves->serving()] = {"class_in_service", most(classes + 1)};
  chain.variables[moves->service_phase()] = {"service_phase", most(service_phases)};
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
                                      const Caps& caps, const SolveOptions& options) {
  std::vector<RefusalBound> bounds = server->at(caps, options);
  // The measures go on with each class's number, which counts the packet in service too.
  for (RefusalBound& bound : bounds) {
    for (std::size_t k = 0; k < caps.size(); ++k) {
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

CountedFamily chains_of(const Port& port) {
  std::vector<ClassDistributions> distributions;
  distributions.reserve(port.classes.size());
  for (const PacketClass& packets : port.classes) {
    distributions.push_back({traffic::batch_map_of(packets.arrivals), with_repeats(packets)});
  }
  CountedFamily family{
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
    const double half_a_cap = -8 / std::log(family.decays[k]);
    family.moves_per_state += 2 + (distributions[k].arrivals.has_batches() ? half_a_cap : 0) +
                              (distributions[k].service.probability_of_zero > 0 ? half_a_cap : 0);
  }
  family.states = [=](const Caps& caps) {
    double states = arrival_phases * service_phases;
    for (const std::size_t cap : caps) states *= static_cast<double>(cap) + 1;
    return states;
  };
  family.chain = std::bind_front(chain_with, port, std::move(distributions), WhenFull::serve);
  return family;
}

}  // namespace sojourn::priority
