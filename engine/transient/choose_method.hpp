#pragma once

#include "engine/law.hpp"
#include "engine/transient/law_at_time.hpp"
#include "engine/transient/problem.hpp"

namespace sojourn::transient {

/// Runs the method given. `automatic` tries the methods that suit the problem in turn, until one
/// meets the tolerance, and otherwise keeps the best result.
LawResult solve_by_best_method(const Problem& problem, TransientMethod method);

}  // namespace sojourn::transient
