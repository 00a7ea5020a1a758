// Real-time calls and elastic transfers in one cell, after Huang, Ko and Zukerman.
#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include "models/traffic/arrivals.hpp"

namespace sojourn::rt_nrt {

/// The most channels, transfers or small cells.
inline constexpr std::uint32_t max_count = 1'000'000;

/// The calls that find their small cell full.
struct Overflow {
  std::uint32_t cells = 0;
  std::uint32_t cell_channels = 0;
  /// Poisson calls are offered to each small cell at this rate.
  double rate = 0;
};

struct CallClass {
  std::string name;
  std::uint32_t channels = 0;
  double mean_holding = 0;
  std::variant<traffic::Arrivals, Overflow> arrivals;

  /// Returns null unless the input is overflow.
  const Overflow* overflow() const { return std::get_if<Overflow>(&arrivals); }
  /// Returns the number of calls that one small cell holds. The input must be overflow.
  std::uint32_t room_in_a_small_cell() const { return overflow()->cell_channels / channels; }
};

struct Transfers {
  double rate = 0;
  double mean_size = 0;
  std::uint32_t max_calls = 0;
};

struct Cell {
  double capacity = 0;
  double channel_rate = 0;
  std::uint32_t rt_channels = 0;
  Transfers nrt;
  std::vector<CallClass> rt;

  /// The rate at which transfers end while calls hold `used` channels.
  double transfer_rate(double used) const;
};

/// Throws ParameterError. Arrival processes other than overflow are checked when they are read.
void check_parameters(const Cell& cell);

}  // namespace sojourn::rt_nrt
