#pragma once

#include <vector>

#include "engine/analysis/qbd/aggregation.hpp"
#include "engine/chain/qbd.hpp"
#include "engine/core/solve_options.hpp"

namespace sojourn::qbd {

/// The lead of QuadraticTail, with a residual of at most `wanted` if that can be had. It is the
/// bias of the drift on the phases alone, which are a chain of one level. It covers the ghosts.
std::vector<double> solve_lead(const Qbd& chain, const Hierarchy& hierarchy, double wanted,
                               const SolveOptions& options);

}  // namespace sojourn::qbd
