// Loss targets, judged by equivalent capacity.
//
// A flow's target ε is shared equally among the n limited buffers on its route. A buffer of B bits
// must then have a tail that falls at the rate z = ln(n / ε) / B, for the strictest of its flows,
// and their equivalent capacities at that z must fit into the link's bit rate.
#pragma once

#include <vector>

#include "models/packet_network/equivalent_source.hpp"
#include "models/packet_network/topology.hpp"

namespace sojourn::packet_network {

class LossBudget {
 public:
  /// Both must outlive it. No flow has been added.
  LossBudget(const Network& network, const Topology& topology);

  void add(std::size_t flow, const Route& route);
  void remove(std::size_t flow, const Route& route);

  std::size_t limited_buffers_on(const Route& route) const;

  /// The flow must not have been added. Its route would have that many limited buffers.
  bool has_room(std::size_t flow, std::size_t station, std::size_t limited_buffers) const;

  /// The equivalent capacity of a station's flows, for the strictest; 0 if none has a target.
  double needed_at(std::size_t station) const;
  /// Returns the equivalent capacity for the target of one flow that has been added on `route`.
  double needed_for(std::size_t flow, const Route& route, std::size_t station) const;

 private:
  struct Member {
    std::size_t flow;
    double decay_rate;
  };

  struct Account {
    std::vector<Member> members;
    double decay_rate = 0;
    double needed = 0;
  };

  bool is_limited(std::size_t station) const {
    return station < accounts_.size() && topology_->links[station].buffer;
  }
  double decay_rate_of(std::size_t flow, std::size_t link, std::size_t limited_buffers) const;
  double capacity_of(const Account& account, double decay_rate) const;
  double capacity_with(std::size_t flow, const Account& account, double decay_rate) const;

  const Network* network_;
  const Topology* topology_;
  // Both are empty if no flow has a target.
  std::vector<EquivalentSource> sources_;
  std::vector<Account> accounts_;
};

}  // namespace sojourn::packet_network
