#pragma once

#include <cstddef>

#include "study/results.hpp"

namespace sojourn {

/// Scores each approximate value against the first baseline that has one fit for it: not zero, and
/// either within its limits or still right to a thousandth.
void score(Results& results);

/// The sizes of one method's relative errors.
struct ErrorSummary {
  std::size_t scored = 0;
  double mean = 0;
  /// Points into the run; null if nothing was scored.
  const Row* worst = nullptr;
};

ErrorSummary summarise_errors(const MethodRun& run);

}  // namespace sojourn
