// Carries a deadline to the dense kernels, which lie under formulas that take no options.
#pragma once

#include <cstddef>

#include "engine/solve_options.hpp"

namespace sojourn {

/// While it lives, large dense work that this thread starts throws OutOfTime at the deadline.
class TimeScope {
 public:
  explicit TimeScope(const SolveOptions& options);
  TimeScope(const TimeScope&) = delete;
  TimeScope& operator=(const TimeScope&) = delete;
  ~TimeScope();

  /// The limits for work on a matrix of so many rows. Small work has none: it ends at once, and
  /// may be what turns a solve that was stopped into a result.
  static const SolveOptions& limits_for(std::size_t rows);

 private:
  const SolveOptions* outer_;
};

}  // namespace sojourn
