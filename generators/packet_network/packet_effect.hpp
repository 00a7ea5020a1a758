// The effect of one more packet on all later waits in a subnetwork, from the time that the network
// takes to drain. docs/truncation.md derives it, and says which step is unproved.
#pragma once

#include <vector>

#include "generators/packet_network/moves.hpp"

namespace sojourn::packet_network {

class PacketEffect {
 public:
  PacketEffect(const Network& network, const Subnetwork& part, const TruncationLevels& levels);

  /// The rate at which the line refuses packets in a state, times all the waiting that each would
  /// have added.
  double of_refusals_at(std::size_t line, const EventModel::State& state) const;

 private:
  /// What a packet of a leg brings to the servers, in mean times.
  struct Demand {
    /// At its line and at all later ones. At a switch, a cycle's switch-overs count too.
    double work = 0;
    /// The part of it that comes after its line.
    double later_work = 0;
    /// For how long it holds the others up, with all that a switch serves meanwhile.
    double delay = 0;
    /// E[S²] / E[S] at each line, for a long service both delays more packets and delays them more.
    double biased_work = 0;
  };

  /// The packets in the network and those that the sources promise, and all their work.
  struct Backlog {
    double packets = 0;
    double work = 0;
  };

  void add_demands(const Network& network, const Subnetwork::Server& server);
  void add_source(const Network& network, const Subnetwork::Source& source);
  Backlog backlog_in(const EventModel::State& state) const;

  NetworkMoves moves_;
  /// For each leg.
  std::vector<Demand> demands_;
  /// For each source and phase, the packets that are promised, with those of a batch.
  std::vector<std::vector<double>> promised_;
  /// The least rate at which a server's work falls while it has any.
  double least_slack_ = 1;
  double total_rate_ = 0;
  /// What later packets find of services, switch-overs and bursts that begin after the backlog.
  double usual_work_ = 0;
};

}  // namespace sojourn::packet_network
