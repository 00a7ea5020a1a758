// The mean waits of Whitt, "The Queueing Network Analyzer", with the switch of Sarachik, Panwar et
// al. A queue has the load U = ρ and the service scv x. For a buffer, U and x are those of the
// cycles that serve it. With a the scv of a station's arrivals:
//
//     departures have            d = U² max(x, 0.2) + (1 - U²) a
//     a share q of them has      q d + 1 - q
//     shares p with scv c merge to   a = w Σ p c + 1 - w,   1 / w = 1 + 4 (1 - U)² (1 / Σ p² - 1)
//
// A queue then waits as Kraemer and Langenbach-Belz say, and a buffer as `sarachik-2` does.
#pragma once

#include <array>
#include <vector>

#include "approximations/polling/cycle_times.hpp"
#include "models/packet_network/network.hpp"

namespace sojourn::packet_network {

struct FlowMoments {
  double rate;
  /// This is the squared coefficient of variation of the times between arrivals.
  double arrival_scv;
  /// These are the moments E[L], E[L²] and E[L³] of a packet's length.
  std::array<double, 3> length;

  double bit_rate() const { return rate * length[0]; }
};

std::vector<FlowMoments> moments_of_flows(const Network& network);

/// All is 0 for a station that no flow passes.
struct StationAnalysis {
  polling::QueueMoments moments{.arrival_scv = 0};
  double service_cube = 0;
  /// Only a buffer has cycle times.
  polling::CycleTimes cycles;
  double wait = 0;
  /// This is false where the correction for smooth arrivals leaves a buffer no positive wait.
  /// `wait` is then Kuehn's formula, which the routing can go by.
  bool has_wait = true;
};

/// Analyses each station of a stable network. A flow without a route brings nothing.
std::vector<StationAnalysis> analyse(const Network& network, const std::vector<FlowMoments>& flows);

}  // namespace sojourn::packet_network
