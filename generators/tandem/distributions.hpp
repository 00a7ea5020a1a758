#pragma once

#include "generators/tails/distribution.hpp"
#include "models/tandem/path.hpp"

namespace sojourn::tandem {

/// The tail of the delay along a path that has a service rate.
Distributions exact_distributions(const Path& path, double time_budget,
                                  const SolveOptions& options);

}  // namespace sojourn::tandem
