#include "generators/packet_network/subnetwork.hpp"

#include <algorithm>

namespace sojourn::packet_network {
namespace {

// Far beyond any chain that can be solved. They keep the look at a large network short.
constexpr std::size_t most_stations = 12;
constexpr std::size_t most_legs = 100;

constexpr const char* too_large = "too many stations and flows lie upstream for a Markov chain";

bool is_same_distribution(const traffic::PhaseType& a, const traffic::PhaseType& b) {
  return a.alpha == b.alpha && a.s == b.s;
}

class SubnetworkBuilder {
 public:
  SubnetworkBuilder(const Visits& visits, Flows flows)
      : visits_(&visits), network_(&visits.network()), flows_(flows) {}

  std::variant<Subnetwork, Obstacle> build(const std::vector<std::size_t>& stations) {
    if (stations.size() > most_stations) return Obstacle{too_large};
    part_.lines_asked_for = stations.size();
    for (const std::size_t j : stations) part_.lines.push_back({j});
    if (auto obstacle = add_upstream()) return *obstacle;
    if (auto obstacle = add_servers()) return *obstacle;
    for (const Subnetwork::Line& line : part_.lines) {
      for (const Visit& visit : visits_->at(line.station)) {
        if (!visits_->is_fresh(visit)) continue;
        if (auto obstacle = add_flow(visit)) return *obstacle;
      }
    }
    for (const Root& root : roots_) {
      const Subnetwork::Leg& leg = part_.legs[root.leg];
      if (!leg.is_poisson) continue;
      part_.sources.push_back(
          {traffic::batch_map_of(traffic::Poisson{leg.rate}), root.leg, leg.visits.front().flow});
    }
    for (std::size_t leg = 0; leg < part_.legs.size(); ++leg) find_kind(leg);
    return std::move(part_);
  }

 private:
  /// A first leg, with the lines that its first flow passes.
  struct Root {
    std::size_t leg;
    std::vector<std::size_t> way;
  };

  std::optional<std::size_t> line_of(std::size_t station) const {
    const auto line = std::ranges::find(part_.lines, station, &Subnetwork::Line::station);
    if (line == part_.lines.end()) return std::nullopt;
    return line - part_.lines.begin();
  }

  std::optional<Obstacle> add_upstream() {
    for (std::size_t done = 0; done < part_.lines.size(); ++done) {
      for (const Visit& visit : visits_->at(part_.lines[done].station)) {
        if (visits_->is_fresh(visit)) continue;
        const std::size_t before = network_->flows[visit.flow].route[visit.hop - 1];
        if (network_->keeps_lengths) {
          return Obstacle{"packets that keep their lengths from hop to hop make no Markov chain"};
        }
        if (line_of(before)) continue;
        for (const std::size_t j : visits_->served_with(before)) part_.lines.push_back({j});
        if (part_.lines.size() > most_stations) return Obstacle{too_large};
      }
    }
    return std::nullopt;
  }

  std::optional<Obstacle> add_servers() {
    std::vector<Subnetwork::Server> buses;
    for (std::size_t line = 0; line < part_.lines.size(); ++line) {
      const std::size_t j = part_.lines[line].station;
      const Station& station = network_->stations[j];
      part_.lines[line].draws_kinds = std::ranges::all_of(visits_->at(j), [&](const Visit& visit) {
        return visits_->is_fresh(visit) && visits_->is_poisson(visit.flow);
      });
      if (!station.polled_by) {
        part_.servers.push_back({station.name, {line}});
      } else if (visits_->served_with(j).front() == j) {
        const Switch& bus = network_->switches[*station.polled_by];
        buses.push_back({bus.name, {}, traffic::phase_type_of(bus.switchover)});
        if (!buses.back().switchover) {
          return Obstacle{"deterministic switch-overs in a network make no Markov chain"};
        }
        for (const std::size_t buffer : bus.buffers) buses.back().lines.push_back(line_of(buffer));
      }
    }
    part_.servers.insert(part_.servers.end(), buses.begin(), buses.end());
    return std::nullopt;
  }

  std::size_t first_leg(const Subnetwork::Leg& like, const std::vector<std::size_t>& way) {
    for (const Root& root : roots_) {
      const Subnetwork::Leg& leg = part_.legs[root.leg];
      const bool may_join = like.is_poisson ? root.way.front() == way.front()
                                            : flows_ == Flows::merged && root.way == way;
      if (may_join && leg.is_poisson == like.is_poisson &&
          is_same_distribution(leg.length, like.length)) {
        return root.leg;
      }
    }
    roots_.push_back({add_leg(like, way.front()), way});
    return roots_.back().leg;
  }

  std::size_t add_leg(const Subnetwork::Leg& like, std::size_t line) {
    part_.legs.push_back({.line = line, .length = like.length, .is_poisson = like.is_poisson});
    return part_.legs.size() - 1;
  }

  std::size_t next_leg(std::size_t leg, std::size_t line, double rate) {
    for (Subnetwork::Branch& branch : part_.legs[leg].branches) {
      if (part_.legs[branch.leg].line != line) continue;
      branch.rate += rate;
      return branch.leg;
    }
    const std::size_t next = add_leg(part_.legs[leg], line);
    part_.legs[leg].branches.push_back({next, rate});
    return next;
  }

  std::optional<Obstacle> add_flow(const Visit& entry) {
    const Flow& flow = network_->flows[entry.flow];
    const auto* duration = std::get_if<traffic::Duration>(&flow.length);
    const auto length = duration != nullptr ? traffic::phase_type_of(*duration) : std::nullopt;
    if (!length) return Obstacle{"fixed lengths in a network make no Markov chain"};
    std::vector<std::size_t> way;
    for (std::size_t hop = entry.hop; hop < flow.route.size() && line_of(flow.route[hop]); ++hop) {
      way.push_back(line_of(flow.route[hop]).value());
    }
    const bool is_poisson = visits_->is_poisson(entry.flow);
    std::size_t leg = first_leg({.length = *length, .is_poisson = is_poisson}, way);
    if (!is_poisson)
      part_.sources.push_back({traffic::batch_map_of(flow.arrivals), leg, entry.flow});
    const double rate = flow.rate();
    for (std::size_t step = 0; step < way.size(); ++step) {
      if (step > 0) leg = next_leg(leg, way[step], rate);
      part_.legs[leg].rate += rate;
      part_.legs[leg].visits.push_back({entry.flow, entry.hop + step});
    }
    part_.legs[leg].leaving_rate += rate;
    if (part_.legs.size() + part_.sources.size() > most_legs) return Obstacle{too_large};
    return std::nullopt;
  }

  void find_kind(std::size_t number) {
    Subnetwork::Leg& leg = part_.legs[number];
    Subnetwork::Line& line = part_.lines[leg.line];
    const auto kind = std::ranges::find_if(line.kinds, [&](const Subnetwork::Kind& known) {
      const Subnetwork::Leg& other = part_.legs[known.leg];
      return leg.branches.empty() && other.branches.empty() &&
             is_same_distribution(leg.length, other.length);
    });
    leg.kind = kind - line.kinds.begin();
    if (kind == line.kinds.end()) {
      const double bits = network_->flows[leg.visits.front().flow].mean_length();
      line.kinds.push_back({number, 0, bits / network_->stations[line.station].bit_rate});
    }
    line.kinds[leg.kind].rate += leg.rate;
  }

  const Visits* visits_;
  const Network* network_;
  Flows flows_;
  Subnetwork part_;
  std::vector<Root> roots_;
};

}  // namespace

std::variant<Subnetwork, Obstacle> subnetwork_of(const Visits& visits,
                                                 const std::vector<std::size_t>& stations,
                                                 Flows flows) {
  return SubnetworkBuilder(visits, flows).build(stations);
}

}  // namespace sojourn::packet_network
