// Scaling and squaring without subtraction: exp(Q h) by uniformisation for a short h, then squared
// until h is the time asked for. Each entry carries a bound on its error along.
#pragma once

#include "engine/analysis/transient/problem.hpp"

namespace sojourn::transient {

/// Roughly the multiplications that it takes.
double squaring_work(const Problem& problem);

Solution solve_by_squaring(const Problem& problem);

}  // namespace sojourn::transient
