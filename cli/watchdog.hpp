#pragma once

#include <functional>
#include <optional>
#include <string>
#include <thread>

#include "engine/core/context.hpp"

namespace sojourn::cli {

/// While it lives, it ends the program with exit 3 if a step goes on that should have stopped. That
/// stops what cannot look at the clock, such as a read from a pipe that stays silent.
class Watchdog {
 public:
  /// Acts once the deadline is long past.
  static Watchdog for_deadline(std::optional<Clock::time_point> deadline);
  /// Acts just after an interrupt, so it suits only the reading of input, when no result can be
  /// lost.
  static Watchdog for_interrupt();

 private:
  Watchdog() = default;
  Watchdog(std::function<bool()> is_overdue, std::string message);

  std::jthread thread_;
};

/// Reads a model or saved results, and lets an interrupt end the wait for a terminal or a pipe.
std::string read_input(const std::string& name, const Context& limits);

}  // namespace sojourn::cli
