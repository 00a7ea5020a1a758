#pragma once

#include <vector>

#include "engine/core/solve_summary.hpp"
#include "models/polling/system.hpp"

namespace sojourn::polling {

/// They close under exhaustive and gated service, if packets or batches arrive by Poisson
/// processes.
bool has_moment_equations(const System& system);

/// The mean waits, with proved bounds. Throws LimitError.
std::vector<BoundedValue> waits_by_moments(const System& system, const SolveOptions& options);

}  // namespace sojourn::polling
