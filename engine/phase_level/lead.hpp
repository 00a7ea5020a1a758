#pragma once

#include <span>
#include <vector>

#include "engine/phase_level/lumping.hpp"
#include "engine/solve_options.hpp"

namespace sojourn::phase_level {

/// The lead of QuadraticTail, with a residual of at most `wanted` if that can be had. It is the
/// bias of the drift on the phases alone, which are a chain of one level.
std::vector<double> solve_lead(const PhaseLevelChain& chain, std::span<const Lumping> lumpings,
                               double wanted, const SolveOptions& options);

}  // namespace sojourn::phase_level
