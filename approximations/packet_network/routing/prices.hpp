// What one more flow at a station would add to the weighted sum of all delays, in constant time.
//
// A queue or a switch with the load ρ counts as one server, whose packets wait k R / (1 - ρ). R is
// the mean rest of a service and of the switch-overs, raised for bursty arrivals, and k is fitted
// to the latest full analysis. A buffer with the rate λ waits (1 - ρ) / (1 - ρ - λ s) times as
// long.
#pragma once

#include <vector>

#include "approximations/packet_network/analysis.hpp"

namespace sojourn::packet_network {

class Prices {
 public:
  /// Both must outlive it. No flow has been added, and each weighs as much as its rate.
  Prices(const Network& network, const std::vector<FlowMoments>& flows);

  void add(std::size_t flow, const Route& route) { count(flow, route, 1); }
  void remove(std::size_t flow, const Route& route) { count(flow, route, -1); }

  /// Makes a flow that has been added on `route` weigh `factor` times as much.
  void stress(std::size_t flow, const Route& route, double factor);
  void calibrate(const std::vector<StationAnalysis>& stations);

  /// The flow must not have been added. The price is infinite if the station would be unstable.
  double price_of(std::size_t flow, std::size_t station) const;
  bool is_unstable(std::size_t station) const;

  /// All the buffers of a switch have one server, whose number is below that of the stations.
  std::size_t server_of(std::size_t station) const { return shares_[station].server; }

 private:
  /// The members are sums over a server's flows.
  struct Demands {
    double flows = 0;
    double rate = 0;
    double weight = 0;
    double load = 0;
    /// These sum the rate times E[S²], and the rate times the scv of the arrivals less 1.
    double squares = 0;
    double burstiness = 0;
  };

  struct Server {
    Demands all;
    double switching = 0;
    /// This is the arrival rate of the busiest buffer.
    double highest_rate = 0;
    double fit = 1;
    double time_of_a_bit = 0;
    /// The `common_wait` of `all`.
    double wait = 0;

    double common_wait(const Demands& demands) const;
    double own_factor(double load, double rate) const;
    bool is_stable(double load, double rate) const;
  };

  struct Share {
    Demands own;
    std::size_t server = 0;
  };

  Demands with(Demands demands, std::size_t flow, std::size_t station, double sign) const;
  void count(std::size_t flow, const Route& route, double sign);

  const Network* network_;
  const std::vector<FlowMoments>* flows_;
  std::vector<double> weights_;
  std::vector<Share> shares_;
  std::vector<Server> servers_;
};

}  // namespace sojourn::packet_network
