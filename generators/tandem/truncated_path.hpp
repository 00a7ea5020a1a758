// Solves a path by its truncated chain. docs/tandem.md proves the bound on what the truncation
// changes.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "engine/analysis/truncation/model_solver.hpp"
#include "generators/tandem/delays.hpp"

namespace sojourn::tandem {

/// What one solve hands on to the next of the same path, which then needs no pilot.
struct PathExperience {
  /// What to add to the logarithm of the forecast error.
  std::optional<double> forecast_correction;
  /// The change of the distribution, over the percentile's relative change. Empty until it is seen.
  std::optional<double> steepness;
  std::size_t last_level = 0;
  ModelSolver solver{1};
};

/// Throws LimitError, within a moment, if the request is clearly beyond the limits.
void check_truncated_path(const DelayRequest& request, const SolveOptions& options,
                          const PathExperience& experience);

/// The bounds are proved, and cover the truncation. Notes its work in `summary`. Throws LimitError.
/// A back end spreads the chain, and then the request must have no level.
Delays solve_truncated_path(const DelayRequest& request, const SolveOptions& options,
                            PathExperience& experience, SolveSummary& summary);

}  // namespace sojourn::tandem
