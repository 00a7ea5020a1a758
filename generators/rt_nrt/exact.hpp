#pragma once

#include "engine/core/solve_options.hpp"
#include "models/method_result.hpp"
#include "models/rt_nrt/cell.hpp"

namespace sojourn::rt_nrt {

/// The method `exact`. The calls may get their values even if the transfers are out of reach.
MethodResult exact_measures(const Cell& cell, const SolveOptions& options);

}  // namespace sojourn::rt_nrt
