// The transitions of a subnetwork whose lines are truncated.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/analysis/truncation/search.hpp"
#include "generators/arrival_moves.hpp"
#include "generators/packet_network/subnetwork.hpp"

namespace sojourn::packet_network {

/// A state holds each line's waiting packets, then what each server does, then each source's phase.
/// A line with c kinds in the state is a number whose digits run from 1 to c, the oldest packet
/// lowest; with one kind that is the count.
class NetworkMoves {
 public:
  using State = EventModel::State;

  /// Is told of packets that find their line full: their leg, their rate, and the state at that
  /// moment. A batch, or services of no time, may have changed that state already.
  using Refusal = std::function<void(const State& state, std::size_t leg, double rate)>;

  /// One phase of a service or a switch-over. The first of a queue is to be idle.
  struct Activity {
    std::size_t position = 0;
    /// Whose packet is in service.
    std::optional<std::size_t> leg;
    /// The activity of this distribution's first phase.
    std::uint32_t first = 0;
    /// What the distribution's rates are multiplied by.
    double speed = 1;
    /// The mean time that the service or switch-over has left.
    double rest = 0;
  };

  NetworkMoves(const Network& network, Subnetwork part, TruncationLevels levels);

  const Subnetwork& part() const { return part_; }
  std::size_t activities_of(std::size_t server) const { return activities_[server].size(); }
  std::size_t server_variable(std::size_t server) const { return part_.lines.size() + server; }
  std::size_t source_variable(std::size_t source) const {
    return server_variable(part_.servers.size()) + source;
  }

  /// Within a move, a switch that is between two activities has an empty one.
  Activity activity_in(const State& state, std::size_t server) const {
    const std::size_t value = state[server_variable(server)];
    return value < activities_of(server) ? activities_[server][value] : Activity{};
  }
  /// The sum over the waiting packets of a value for each of the line's kinds.
  double sum_over_waiting(const State& state, std::size_t line,
                          const std::function<double(const Subnetwork::Kind&)>& value) const;
  std::size_t waiting(const State& state, std::size_t line) const;
  void list(const State& state, const EventModel::Move& move) const;
  void list_refusals(const State& state, const Refusal& refusal) const;
  /// For each leg at a queue, the work that its packets find there, in a unit of time.
  std::vector<double> work_found(const State& state) const;

 private:
  class Listing;

  void add_activities(const Network& network, std::size_t server);

  Subnetwork part_;
  TruncationLevels levels_;
  std::vector<ArrivalMoves> arrivals_;
  std::vector<std::vector<Activity>> activities_;
  /// For each line: its server, the first activity of each kind, and the rate of all kinds.
  std::vector<std::size_t> server_of_;
  std::vector<std::vector<std::uint32_t>> first_activities_;
  std::vector<double> rates_;
};

}  // namespace sojourn::packet_network
