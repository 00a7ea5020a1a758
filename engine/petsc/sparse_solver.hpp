#pragma once

#include "engine/linear/backend.hpp"

namespace sojourn::petsc {

/// Implements Backend::sparse_solver by a KSP, by default with overlapping Schwarz and incomplete
/// factors.
SparseSolver make_sparse_solver(const SparseGenerator& chain, const Vector& exit_rates,
                                const KrylovPlan& plan);

/// Implements Backend::bytes_for_sparse_solver.
double bytes_for_sparse_solver(const SparseGenerator& chain, const KrylovPlan& plan);

}  // namespace sojourn::petsc
