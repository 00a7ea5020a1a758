#include "generators/packet_network/packet_effect.hpp"

#include <algorithm>
#include <numeric>

#include "generators/lyapunov/phase_equation.hpp"
#include "generators/lyapunov/residual_time.hpp"

namespace sojourn::packet_network {

PacketEffect::PacketEffect(const Network& network, const Subnetwork& part,
                           const TruncationLevels& levels)
    : moves_(network, part, levels), demands_(part.legs.size()) {
  for (const Subnetwork::Server& server : part.servers) add_demands(network, server);
  // A leg comes before those that it branches into.
  for (std::size_t leg = part.legs.size(); leg-- > 0;) {
    Demand& demand = demands_[leg];
    for (const Subnetwork::Branch& branch : part.legs[leg].branches) {
      const double share = branch.rate / part.legs[leg].rate;
      demand.later_work += share * demands_[branch.leg].work;
      demand.delay += share * demands_[branch.leg].delay;
      demand.biased_work = std::max(demand.biased_work, demands_[branch.leg].biased_work);
    }
    demand.work += demand.later_work;
  }
  for (const Subnetwork::Source& source : part.sources) add_source(network, source);
}

void PacketEffect::add_demands(const Network& network, const Subnetwork::Server& server) {
  const Subnetwork& part = moves_.part();
  const TimeMoments switchover =
      server.switchover ? ResidualTimes(*server.switchover).whole : TimeMoments{};
  const double switching = switchover.mean * static_cast<double>(server.lines.size());
  std::vector<std::size_t> legs;
  double load = 0;
  double highest_rate = 0;
  double squares = 0;
  for (std::size_t leg = 0; leg < part.legs.size(); ++leg) {
    const std::size_t line = part.legs[leg].line;
    if (std::ranges::find(server.lines, line) == server.lines.end()) continue;
    const double bit_rate = network.stations[part.lines[line].station].bit_rate;
    const TimeMoments bits = ResidualTimes(part.legs[leg].length).whole;
    const double service = bits.mean / bit_rate;
    demands_[leg] = {.work = service + switching,
                     .delay = service,
                     .biased_work = bits.square / bits.mean / bit_rate};
    load += part.legs[leg].rate * service;
    squares += part.legs[leg].rate * service * demands_[leg].biased_work;
    highest_rate = std::max(highest_rate, part.lines[line].rate());
    legs.push_back(leg);
  }
  const double slack = std::max(0.0, 1 - load - highest_rate * switching);
  least_slack_ = std::min(least_slack_, slack);
  usual_work_ += squares / slack;
  if (!server.switchover) return;
  usual_work_ += switching + switchover.square / switchover.mean;
  for (const std::size_t leg : legs) demands_[leg].delay = demands_[leg].work / (1 - load);
}

void PacketEffect::add_source(const Network& network, const Subnetwork::Source& source) {
  // It may stand for several Poisson flows.
  const Subnetwork::Leg& leg = moves_.part().legs[source.leg];
  const traffic::Arrivals arrivals =
      leg.is_poisson ? traffic::Poisson{leg.rate} : network.flows[source.flow].arrivals;
  total_rate_ += traffic::mean_rate_of(arrivals);
  const PhaseEquation phases(arrivals);
  std::vector<double>& promised = promised_.emplace_back(phases.promised_packets().offsets);
  for (double& packets : promised) packets += 2 * source.arrivals.more / source.arrivals.last;
  usual_work_ += demands_[source.leg].work * std::inner_product(promised.begin(), promised.end(),
                                                                phases.distribution().begin(), 0.0);
}

PacketEffect::Backlog PacketEffect::backlog_in(const EventModel::State& state) const {
  const Subnetwork& part = moves_.part();
  Backlog backlog{.work = usual_work_};
  for (std::size_t line = 0; line < part.lines.size(); ++line) {
    backlog.packets += static_cast<double>(moves_.waiting(state, line));
    backlog.work += moves_.sum_over_waiting(
        state, line, [&](const Subnetwork::Kind& kind) { return demands_[kind.leg].work; });
  }
  for (std::size_t server = 0; server < part.servers.size(); ++server) {
    const NetworkMoves::Activity activity = moves_.activity_in(state, server);
    backlog.packets += activity.leg ? 1 : 0;
    backlog.work += activity.rest + (activity.leg ? demands_[*activity.leg].later_work : 0);
  }
  for (std::size_t source = 0; source < part.sources.size(); ++source) {
    const double promised = promised_[source][state[moves_.source_variable(source)]];
    backlog.packets += promised;
    backlog.work += promised * demands_[part.sources[source].leg].work;
  }
  return backlog;
}

/// Until the network has drained, the packet itself waits, and it delays each of the others once.
double PacketEffect::of_refusals_at(std::size_t line, const EventModel::State& state) const {
  double sum = 0;
  moves_.list_refusals(state, [&](const EventModel::State& met, std::size_t leg, double rate) {
    if (moves_.part().legs[leg].line != line) return;
    const Demand& demand = demands_[leg];
    const Backlog backlog = backlog_in(met);
    const double time = (backlog.work + demand.work + demand.biased_work) / least_slack_;
    sum += rate * (time + demand.delay * (backlog.packets + total_rate_ * time));
  });
  return margin_of_an_estimate * sum;
}

}  // namespace sojourn::packet_network
