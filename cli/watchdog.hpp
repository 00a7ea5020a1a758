#pragma once

#include <optional>
#include <thread>

#include "engine/solve_options.hpp"

namespace sojourn::cli {

/// While it lives, it ends the program with exit 3 once the deadline is long past. That stops what
/// cannot look at the clock, such as a read from a pipe that stays silent.
class Watchdog {
 public:
  explicit Watchdog(std::optional<Clock::time_point> deadline);

 private:
  std::jthread thread_;
};

}  // namespace sojourn::cli
