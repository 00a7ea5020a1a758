#pragma once

#include "models/traffic/duration.hpp"

namespace sojourn::traffic {

/// The exit rates of a `ph` duration are differences of typed numbers, and lose digits if it loops.
/// For k up to 3, its k-th moment errs by at most k times the result, relative to itself. For the
/// other kinds, whose parameters only hold a few roundings, the result is 0.
double error_from_exit_rates(const Duration& duration);

}  // namespace sojourn::traffic
