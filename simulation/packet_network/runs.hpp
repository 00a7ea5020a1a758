// The runs of a packet network, and the tallies that they keep.
#pragma once

#include <cstddef>

#include "models/packet_network/network.hpp"
#include "simulation/statistics/system.hpp"

namespace sojourn::packet_network {

/// Each station, and after them each flow, has three tallies in a row.
constexpr std::size_t first_tally_of(std::size_t part) { return 1 + 3 * part; }

namespace tally {
inline constexpr std::size_t packets = 0;
// A station's other tallies are these two.
inline constexpr std::size_t waits = 1;
inline constexpr std::size_t services = 2;
// A flow's other tallies are these two. The deviation is a delay less the flow's mean services, so
// that its variance keeps its digits.
inline constexpr std::size_t deviations = 1;
inline constexpr std::size_t squared_deviations = 2;
}  // namespace tally

/// Fills in all but `slowest_time`. A run throws LimitError if its packets outgrow its part of the
/// memory.
simulation::System runs_of(const Network& network, double max_memory);

}  // namespace sojourn::packet_network
