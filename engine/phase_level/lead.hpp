#pragma once

#include <vector>

#include "engine/phase_level/chain.hpp"
#include "engine/phase_level/lumping.hpp"
#include "engine/solve_options.hpp"

namespace sojourn::phase_level {

/// The lead of QuadraticTail, with a residual of at most `wanted` if that can be had. It is the
/// bias of the drift on the phases alone, which are a chain of one level. It covers the ghosts.
std::vector<double> solve_lead(const PhaseLevelChain& chain, const Hierarchy& hierarchy,
                               double wanted, const SolveOptions& options);

}  // namespace sojourn::phase_level
