// Who passes each station, and where the streams are known to be Poisson.
#pragma once

#include <compare>
#include <cstddef>
#include <vector>

#include "models/packet_network/network.hpp"

namespace sojourn::packet_network {

struct Visit {
  std::size_t flow;
  /// The position in its route.
  std::size_t hop;

  auto operator<=>(const Visit&) const = default;
};

enum class Shortcuts { taken, left };

/// A Jackson queue has only Poisson flows of one exponential length distribution, and only such
/// queues upstream. It behaves as an M/M/1 queue, and the flows that leave the Jackson queues are
/// independent Poisson streams (Burke; Kelly, "Reversibility and Stochastic Networks").
class Visits {
 public:
  /// Without shortcuts no queue counts as Jackson. The network must outlive it.
  Visits(const Network& network, Shortcuts shortcuts);

  const Network& network() const { return *network_; }
  /// In ascending order.
  const std::vector<Visit>& at(std::size_t station) const { return visits_[station]; }
  /// Where the visit stands in that list.
  std::size_t place_of(const Visit& visit) const;
  const Offered& offered(std::size_t station) const { return offered_[station]; }
  bool is_poisson(std::size_t flow) const { return is_poisson_[flow]; }
  bool is_jackson(std::size_t station) const { return is_jackson_[station]; }

  /// Whether the packets come as by the flow's own arrival process.
  bool is_fresh(const Visit& visit) const;
  bool are_all_fresh(std::size_t station) const;

  /// The stations that share this one's server and that a flow passes.
  std::vector<std::size_t> served_with(std::size_t station) const;

  /// Whether the flow passes only Jackson queues, and nothing that leaves its route can return to
  /// it. Its times in the queues are then independent.
  bool is_never_overtaken(std::size_t flow) const;

 private:
  void find_jackson_queues();

  const Network* network_;
  std::vector<std::vector<Visit>> visits_;
  /// For each station, those to which a flow goes on from it.
  std::vector<std::vector<std::size_t>> successors_;
  std::vector<Offered> offered_;
  std::vector<bool> is_poisson_;
  std::vector<bool> is_jackson_;
};

}  // namespace sojourn::packet_network
