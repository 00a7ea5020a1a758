// Dense blocks of a generator, and their inversion without subtraction.
#pragma once

#include <Eigen/Core>

#include "engine/chain/sparse_generator.hpp"
#include "engine/core/precision.hpp"
#include "engine/dense/row_matrix.hpp"

namespace sojourn {

template <class Real>
using DenseMatrix = Eigen::Matrix<Real, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
template <class Real>
using DenseVector = Eigen::Matrix<Real, Eigen::Dynamic, 1>;

template <class Real>
DenseMatrix<Real> to_dense(const RowMatrix& rows) {
  return DenseMatrix<Real>::NullaryExpr(std::ssize(rows), std::ssize(rows),
                                        [&](auto i, auto j) { return Real{rows[i][j]}; });
}

/// Returns the rates between different states, with zeros on the diagonal.
template <class Real>
DenseMatrix<Real> dense_rates(const SparseGenerator& generator);

/// Multiplies two matrices, in parallel.
template <class Real>
DenseMatrix<Real> product(const DenseMatrix<Real>& a, const DenseMatrix<Real>& b);

/// Returns the fundamental matrix of a chain that moves by `rates`, whose diagonal is ignored,
/// until it leaves at the rates `exits`. It has the mean time spent in each state (column) from
/// each start (row). Every pivot is formed as a sum, so that even the tiniest entry is right in
/// relative terms.
template <class Real>
DenseMatrix<Real> fundamental_matrix(const DenseMatrix<Real>& rates,
                                     const DenseVector<Real>& exits);

/// Returns the fundamental matrix of the chain that is absorbed in `home`, to which every state
/// must lead. The row and the column of `home` are 0.
template <class Real>
DenseMatrix<Real> times_until(DenseMatrix<Real> rates, Eigen::Index home) {
  DenseVector<Real> exits = rates.col(home);
  exits(home) = 1;
  rates.col(home).setZero();
  rates.row(home).setZero();
  DenseMatrix<Real> times = fundamental_matrix(rates, exits);
  times(home, home) = 0;
  return times;
}

/// Returns the stationary distribution as one row, given what `times_until` gives for `home`.
template <class Real>
DenseMatrix<Real> stationary_row(const DenseMatrix<Real>& rates,
                                 const DenseMatrix<Real>& until_home, Eigen::Index home) {
  DenseMatrix<Real> row = product<Real>(rates.row(home), until_home);
  row(0, home) = 1;
  return row / row.sum();
}

}  // namespace sojourn
