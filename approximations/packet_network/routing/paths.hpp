// The cheapest way between two nodes, by Dijkstra's method.
#pragma once

#include <functional>
#include <limits>
#include <optional>
#include <vector>

#include "models/packet_network/topology.hpp"

namespace sojourn::packet_network {

/// The price of a station that cannot be used.
inline constexpr double barred = std::numeric_limits<double>::infinity();

class PathFinder {
 public:
  PathFinder(const Network& network, const Topology& topology);

  /// The route is empty if there is none. No price may be negative.
  Route cheapest(const Ends& ends, const std::function<double(std::size_t station)>& price_of);

  /// The ways that all searches have looked at.
  double work() const { return work_; }

 private:
  /// A link, and the buffer through which a packet goes on from it, if any.
  struct Way {
    Ends ends;
    std::size_t link;
    std::optional<std::size_t> buffer;
    /// This is false for a link to a switch that does not poll it.
    bool leads_on;
  };

  Route trace_back(const Ends& ends) const;

  std::vector<std::vector<Way>> ways_from_;
  std::vector<double> distances_;
  std::vector<const Way*> reached_by_;
  double work_ = 0;
};

}  // namespace sojourn::packet_network
