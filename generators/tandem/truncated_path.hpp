// Solves a path by its cut chain. docs/tandem.md proves the bound on what the cut changes.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "engine/analysis/truncation/model_solver.hpp"
#include "generators/tandem/delays.hpp"

namespace sojourn::tandem {

/// What one solve hands on to the next of the same path, which then needs no pilot.
struct CutExperience {
  /// What to add to the logarithm of the forecast error.
  std::optional<double> forecast_correction;
  /// The change of the distribution, over the percentile's relative change. Empty until it is seen.
  std::optional<double> steepness;
  std::size_t last_cut = 0;
  ModelSolver solver{1};
};

/// Throws LimitError, within a moment, if the request is clearly beyond the limits.
void check_cut_path(const DelayRequest& request, const SolveOptions& options,
                    const CutExperience& experience);

/// The bounds are proved, and cover the cut. Notes its work in `summary`. Throws LimitError. A back
/// end spreads the chain, and then the request must have no level.
Delays solve_cut_path(const DelayRequest& request, const SolveOptions& options,
                      CutExperience& experience, SolveSummary& summary);

}  // namespace sojourn::tandem
