// The service rate at which a percentile of the delay meets its target.
#pragma once

#include <functional>

#include "engine/analysis/crossing.hpp"
#include "generators/tandem/input.hpp"
#include "models/tandem/path.hpp"

namespace sojourn::tandem {

/// The options under which a formula's percentiles have more digits than anyone compares.
SolveOptions for_formulas(SolveOptions options);

/// The percentile of the sum of that many independent copies of the first queue's delay.
double independent_percentile(const Input& input, std::size_t copies, double service_rate,
                              double level, const SolveOptions& options);

/// The bandwidth by a formula for the percentile, which must fall as the service rate rises. Throws
/// LimitError if the search fails.
CrossingGuess formula_bandwidth(const Path& path, const Input& input,
                                const std::function<double(double service_rate)>& percentile_at,
                                double tolerance = 1e-9);

}  // namespace sojourn::tandem
