// The matrix G of a quasi-birth-death process (QBD), by the logarithmic reduction of Latouche and
// Ramaswami. Every pivot is formed as a sum, so G keeps its digits at any load.
#pragma once

#include "engine/core/solve_options.hpp"
#include "engine/dense/matrix.hpp"

namespace sojourn {

/// The rates of a stable QBD, by the phase that a move leaves (row) and enters.
template <class Real>
struct QbdBlocks {
  /// The diagonal of the local block is ignored.
  DenseMatrix<Real> local;
  DenseMatrix<Real> up;
  /// A step down keeps the phase.
  DenseVector<Real> down;
};

/// G has the probability of each phase in which the process first reaches the level below. Paths
/// with a total probability of at most `left_out` are ignored. Throws LimitError.
template <class Real>
DenseMatrix<Real> first_passage_matrix(const QbdBlocks<Real>& blocks, double left_out,
                                       const SolveOptions& options);

}  // namespace sojourn
