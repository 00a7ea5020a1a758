#pragma once

#include <vector>

#include "engine/analysis/qbd/aggregation.hpp"
#include "engine/chain/qbd.hpp"
#include "engine/core/solve_options.hpp"

namespace sojourn::qbd {

/// Solves Poisson's equation for the level's drift on the phases alone, which are a QBD of one
/// level. The residual is at most `wanted` if that can be had. The result covers the ghosts.
std::vector<double> solve_drift_bias(const Qbd& chain, const Hierarchy& hierarchy, double wanted,
                                     const SolveOptions& options);

}  // namespace sojourn::qbd
