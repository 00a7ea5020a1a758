#pragma once

#include <vector>

#include "engine/core/solve_summary.hpp"
#include "generators/tails/distribution.hpp"
#include "models/traffic/duration.hpp"

namespace sojourn::tandem {

/// The percentile of the sum of independent phase-type delays. The bound also covers a relative
/// error of that size in their scale and in their weights. Throws LimitError at a limit.
BoundedValue percentile_of_sum(const std::vector<const traffic::PhaseType*>& delays, double level,
                               double relative_error, const SolveOptions& options);

/// The tail of that sum, with the same error covered.
Tail tail_of_sum(const std::vector<const traffic::PhaseType*>& delays, double relative_error,
                 SolveOptions options);

}  // namespace sojourn::tandem
