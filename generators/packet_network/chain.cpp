#include "generators/packet_network/chain.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <memory>

#include "generators/packet_network/moves.hpp"
#include "generators/packet_network/packet_effect.hpp"

namespace sojourn::packet_network {
namespace {

using State = EventModel::State;

/// The values that a line's variable takes.
double contents_of(const Subnetwork::Line& line, std::size_t level) {
  const auto kinds = static_cast<double>(line.kinds_in_state());
  const double lengths = static_cast<double>(level) + 1;
  return kinds == 1 ? lengths : std::min(1e30, (std::pow(kinds, lengths) - 1) / (kinds - 1));
}

/// As if the line were an M/G/1 queue with geometric counts. Smooth arrivals count in full, and
/// bursts only a little, for their scv may overstate them.
double guess_decay(const Visits& visits, std::size_t j) {
  const Network& network = visits.network();
  const Offered& offered = visits.offered(j);
  double variability = 0;
  double more = 0;
  for (const Visit& visit : visits.at(j)) {
    const Flow& flow = network.flows[visit.flow];
    const double gaps = std::min(traffic::interarrival_of(flow.arrivals).scv, 2.0);
    const double lengths = traffic::scv_of(std::get<traffic::Duration>(flow.length));
    variability += flow.rate() / offered.rate * (gaps + lengths) / 2;
    if (visit.hop == 0) more = std::max(more, traffic::batch_map_of(flow.arrivals).more);
  }
  double busy = offered.load;
  if (const auto& polled_by = network.stations[j].polled_by) {
    double others = -offered.load;
    for (const std::size_t buffer : visits.served_with(j)) others += visits.offered(buffer).load;
    busy = (busy + offered.rate * network.switches[*polled_by].cycle_switchover()) / (1 - others);
  }
  const double count = variability * busy / (1 - busy);
  return std::max(count / (1 + count), more);
}

EventModel chain_with(const Network& network, const Subnetwork& part,
                      const std::vector<std::size_t>& legs, const TruncationLevels& levels) {
  const auto moves = std::make_shared<const NetworkMoves>(network, part, levels);
  EventModel chain;
  for (std::size_t line = 0; line < part.lines.size(); ++line) {
    const std::string& name = network.stations[part.lines[line].station].name;
    const double rate = part.lines[line].rate();
    chain.add_variable((part.lines[line].kinds_in_state() == 1 ? "waiting_" : "order_") + name,
                       std::llround(contents_of(part.lines[line], levels[line])) - 1);
    if (line >= part.lines_asked_for) continue;
    chain.tail_counts.emplace_back([=](const State& state) { return moves->waiting(state, line); });
    chain.rewards.push_back({"wait_mean_" + name, [=](const State& state) {
                               return static_cast<double>(moves->waiting(state, line)) / rate;
                             }});
  }
  for (const std::size_t leg : legs) {
    chain.rewards.push_back({fmt::format("wait_mean_of_leg_{}", leg), [=](const State& state) {
                               return moves->work_found(state)[leg] / moves->part().legs[leg].rate;
                             }});
  }
  for (std::size_t server = 0; server < part.servers.size(); ++server) {
    chain.add_variable("activity_" + part.servers[server].name, moves->activities_of(server) - 1);
  }
  for (const Subnetwork::Source& source : part.sources) {
    chain.add_variable("phase_" + network.flows[source.flow].name, source.arrivals.phases() - 1);
  }
  // One move can pass through any number of stations in the same instant.
  chain.add_general_event("move", std::bind_front(&NetworkMoves::list, moves));
  // The first phase of a switch-over may be one that never occurs.
  for (std::size_t server = 0; server < part.servers.size(); ++server) {
    if (const auto& distribution = part.servers[server].switchover) {
      chain.start[moves->server_variable(server)] = static_cast<std::uint32_t>(
          std::ranges::max_element(distribution->alpha) - distribution->alpha.begin());
    }
  }
  return chain;
}

/// F is the number of waiting packets, so a mean wait has the weight 1 over its packets' rate.
RefusalBound refusals_with(const Network& network, const Subnetwork& part,
                           const std::vector<std::size_t>& legs, const TruncationLevels& levels) {
  const auto effect = std::make_shared<const PacketEffect>(network, part, levels);
  RefusalBound bound;
  for (std::size_t line = 0; line < part.lines.size(); ++line) {
    bound.rewards.emplace_back(std::bind_front(&PacketEffect::of_refusals_at, effect, line));
    if (line < part.lines_asked_for) bound.measure_weights.push_back(1 / part.lines[line].rate());
  }
  for (const std::size_t leg : legs) bound.measure_weights.push_back(1 / part.legs[leg].rate);
  return bound;
}

std::vector<std::size_t> stations_named(const Visits& visits,
                                        const std::optional<std::string>& of) {
  const Network& network = visits.network();
  std::vector<std::size_t> stations;
  for (std::size_t j = 0; j < network.stations.size(); ++j) {
    const Station& station = network.stations[j];
    if (visits.at(j).empty()) continue;
    if (of == station.name ||
        (station.polled_by && of == network.switches[*station.polled_by].name)) {
      return visits.served_with(j);
    }
    stations.push_back(j);
  }
  if (of) throw InputError(fmt::format("--of: no flow passes a queue, switch or buffer '{}'", *of));
  if (stations.empty()) throw InputError("no flow was admitted, so there is no chain");
  return stations;
}

}  // namespace

std::vector<std::size_t> measurable_legs(const Network& network, const Subnetwork& part) {
  std::vector<std::size_t> legs;
  for (std::size_t number = 0; number < part.legs.size(); ++number) {
    const Subnetwork::Leg& leg = part.legs[number];
    const bool is_queue = !network.stations[part.lines[leg.line].station].polled_by;
    if (leg.line < part.lines_asked_for && is_queue && leg.has_equal_waits() &&
        std::ranges::count(part.legs, leg.line, &Subnetwork::Leg::line) > 1) {
      legs.push_back(number);
    }
  }
  return legs;
}

TruncatedModel chains_of(const Visits& visits, const Subnetwork& part,
                         const std::vector<std::size_t>& legs) {
  TruncatedModel family;
  double phases = 1;
  for (const Subnetwork::Line& line : part.lines) {
    family.decays.push_back(guess_decay(visits, line.station));
  }
  // A batch, or a run of services that take no time, may reach any count.
  const auto half_a_level = [&](std::size_t line) { return -8 / std::log(family.decays[line]); };
  for (const auto& [arrivals, leg, flow] : part.sources) {
    phases *= static_cast<double>(arrivals.phases());
    family.moves_per_state += 2 + (arrivals.has_batches() ? half_a_level(part.legs[leg].line) : 0);
  }
  for (const Subnetwork::Server& server : part.servers) {
    const auto& lines = server.lines;
    const auto& switchover = server.switchover;
    auto activities =
        static_cast<double>(switchover ? lines.size() * switchover.value().phases() : 0);
    double jumps = 0;
    for (const auto& line : lines) {
      if (!line) continue;
      for (const Subnetwork::Kind& kind : part.lines[*line].kinds) {
        const traffic::PhaseType& length = part.legs[kind.leg].length;
        activities += static_cast<double>(length.phases());
        if (length.probability_of_zero > 0) jumps = 4 * half_a_level(line.value());
      }
    }
    phases *= activities;
    family.moves_per_state += 2 + jumps;
  }
  family.states = [phases, lines = part.lines](const TruncationLevels& levels) {
    double states = phases;
    for (std::size_t line = 0; line < lines.size(); ++line) {
      states = std::min(1e100, states * contents_of(lines[line], levels[line]));
    }
    return states;
  };
  family.chain = std::bind_front(chain_with, std::cref(visits.network()), part, legs);
  family.refusals = [&network = visits.network(), part, legs](const TruncationLevels& levels,
                                                              const SolveOptions&) {
    return std::vector{refusals_with(network, part, legs, levels)};
  };
  return family;
}

EventModel describe_network(const Network& network, const std::optional<std::string>& of,
                            const SolveOptions& options) {
  const Visits visits(network, Shortcuts::left);
  const auto part = subnetwork_of(visits, stations_named(visits, of), Flows::merged);
  if (const auto* obstacle = std::get_if<Obstacle>(&part)) {
    throw InputError(fmt::format("{} cannot be exported: {}{}",
                                 of ? "'" + *of + "'" : "the network", obstacle->reason,
                                 of ? "" : "; --of STATION takes a part of it"));
  }
  return truncate_for_export(chains_of(visits, std::get<Subnetwork>(part), {}), options);
}

}  // namespace sojourn::packet_network
