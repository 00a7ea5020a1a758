// One choice of routes, which a search changes flow by flow and judges by `qna`.
#pragma once

#include <compare>
#include <optional>
#include <random>
#include <string>
#include <vector>

#include "approximations/packet_network/routing/loss_budget.hpp"
#include "approximations/packet_network/routing/paths.hpp"
#include "approximations/packet_network/routing/prices.hpp"

namespace sojourn::packet_network {

/// Scores are compared field by field, and the lower one is better.
struct Score {
  std::size_t late_flows = 0;
  std::size_t flows_left_out = 0;
  /// The mean is over all packets.
  double mean_delay = 0;

  std::partial_ordering operator<=>(const Score&) const = default;
};

struct Review {
  Score score;
  std::vector<StationAnalysis> stations;
  std::vector<double> delays;
  /// These flows miss their delay target.
  std::vector<std::size_t> late_flows;
};

/// A placement's flows keep every station stable and within its loss budget, as far as the fixed
/// routes do. Delay targets are the search's concern.
class Placement {
 public:
  /// Starts with the flows whose routes are fixed. The topology must outlive it.
  Placement(Network network, const Topology& topology);
  Placement(const Placement&) = delete;
  Placement& operator=(const Placement&) = delete;

  const Network& network() const { return network_; }
  const FlowMoments& moments_of(std::size_t flow) const { return moments_[flow]; }
  /// The route is empty for a flow that is left out.
  const Route& route_of(std::size_t flow) const { return network_.flows[flow].route; }
  Prices& prices() { return prices_; }

  /// Puts a flow that is left out on a route, unless that is empty or has no room.
  bool place(std::size_t flow, const Route& route);
  /// Restores, without a check, a route that the flow had among the same other flows.
  void put_back(std::size_t flow, Route route);
  /// Returns the route that it had.
  Route take_out(std::size_t flow);

  // Routes for a flow that is left out; empty if none is found.
  Route cheapest_route(std::size_t flow);
  /// The cheapest at prices that are shaken at random.
  Route another_route(std::size_t flow, std::mt19937_64& random);
  /// The one with the shortest services, whether or not it has room.
  Route fastest_route(std::size_t flow);

  /// Says why `place` refuses that route.
  std::string lack_of_room(std::size_t flow, const Route& route);
  /// Returns the reason if a flow that is placed misses its loss target, and else nothing.
  std::string missed_loss_target(std::size_t flow) const;

  Review review();

  /// A count that grows with the time spent, but is the same on every machine.
  double work() const { return work_ + paths_.work(); }

 private:
  bool has_room_at(std::size_t station) const;
  std::string shortfall_at(std::size_t link, double needed) const;
  Route search(std::size_t flow, const std::function<double()>& next_factor);

  Network network_;
  const Topology* topology_;
  std::vector<FlowMoments> moments_;
  /// Targets that the fixed routes miss by themselves are left out.
  std::vector<std::optional<double>> delay_targets_;
  Prices prices_;
  LossBudget losses_;
  PathFinder paths_;
  double work_ = 0;
};

}  // namespace sojourn::packet_network
