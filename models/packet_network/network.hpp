// Flows of packets through links and polled switches, after Sarachik, Panwar et al.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "models/packet_network/length.hpp"
#include "models/traffic/arrivals.hpp"

namespace sojourn::packet_network {

/// A place where packets wait in their order of arrival: a queue, or a buffer of a switch.
struct Station {
  /// A buffer's name is "switch/input".
  std::string name;
  /// A buffer has the bit rate of its switch.
  double bit_rate = 0;
  /// The switch that serves a buffer; empty for a queue.
  std::optional<std::size_t> polled_by;
};

/// A bus that polls one buffer for each input, and serves at most one packet a visit.
struct Switch {
  std::string name;
  /// The queues that feed it, in polling order.
  std::vector<std::size_t> inputs;
  /// The station that is the buffer of each input.
  std::vector<std::size_t> buffers;
  /// The time to move on from each buffer, whether or not any flow uses it.
  traffic::Duration switchover;

  /// The mean of all the switch-overs of a cycle together.
  double cycle_switchover() const;
};

/// A route lists stations in the order in which a packet passes them. One may come more than once.
using Route = std::vector<std::size_t>;

struct Flow {
  std::string name;
  traffic::Arrivals arrivals;
  Length length;
  Route route;

  double rate() const { return traffic::mean_rate_of(arrivals); }
  double mean_length() const { return moment_of(length, 1); }
};

struct Network {
  /// If this is not set, a packet draws its length anew at each station.
  bool keeps_lengths = false;
  /// The queues in the file's order, then the buffers of each switch.
  std::vector<Station> stations;
  std::vector<Switch> switches;
  std::vector<Flow> flows;

  /// Adds a switch and its buffers. All queues must have been added.
  void add_switch(std::string name, double bit_rate, std::vector<std::size_t> inputs,
                  traffic::Duration switchover);
};

/// The offered traffic is what the flows bring to a station.
struct Offered {
  /// The rate counts packets in a unit of time. It is 0 if no flow passes.
  double rate = 0;
  /// The measure `utilization`.
  double load = 0;
};

/// Returns the offered traffic of each station.
std::vector<Offered> offered_to_stations(const Network& network);
/// The sum over its buffers.
Offered offered_to_switch(const Switch& bus, const std::vector<Offered>& offered);

/// The services on a route, for each bit of a packet's length.
double time_of_a_bit(const Network& network, const Route& route);

/// The note of the `wait_mean` of a station whose rate is 0, which has no value by any method.
inline constexpr const char* unused_note = "no flow passes here";

/// Throws ParameterError, for an unstable network too. A route may be empty while it is being
/// sought, but not when a method runs.
void check_parameters(const Network& network);

}  // namespace sojourn::packet_network
