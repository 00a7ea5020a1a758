#pragma once

#include <cstddef>

#include "study/results.hpp"

namespace sojourn {

/// Whether a value is simulated, or exact and either within its limits or right to a thousandth.
bool can_be_baseline(const Row& row);

/// Scores each approximate value against the first row that can be its baseline and is not zero.
void score(Results& results);

/// The same for one more approximation, which is not among the results.
void score(MethodRun& run, const Results& results);

/// The sizes of one method's relative errors.
struct ErrorSummary {
  std::size_t scored = 0;
  double mean = 0;
  /// Points into the run; null if nothing was scored.
  const Row* worst = nullptr;
};

ErrorSummary summarise_errors(const MethodRun& run);

}  // namespace sojourn
