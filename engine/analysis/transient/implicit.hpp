// Implicit time stepping for chains that are both large and stiff. With R = (I - h Q)^-1 and the
// Laguerre polynomials L_k, a step of length 2 h is
//
//   exp(2 h Q) = R (L_0(2) I + L_1(2) (I - R) + L_2(2) (I - R)^2 + ...),
//
// which takes one factorisation. The series is short once all that is faster than the step has died
// away, so the steps start short and double. Its last terms estimate the error; nothing is proved.
#pragma once

#include "engine/analysis/transient/problem.hpp"

namespace sojourn::transient {

/// Roughly the multiplications that it takes, which costs an ordering of the states to find;
/// infinite if the factors would not fit the memory.
double implicit_work(const Problem& problem);

/// Breaks down after `max_work` multiplications.
Solution solve_by_implicit_steps(const Problem& problem, double max_work);

}  // namespace sojourn::transient
