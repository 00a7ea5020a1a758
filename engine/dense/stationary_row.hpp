// The stationary distribution of a small dense chain, without subtraction.
#pragma once

#include "engine/dense/matrix.hpp"

namespace sojourn {

/// The time in each state (column) until the chain reaches `home`, whose row and column are 0.
template <class Real>
DenseMatrix<Real> times_until(DenseMatrix<Real> rates, Eigen::Index home) {
  DenseVector<Real> exits = rates.col(home);
  exits(home) = 1;
  rates.col(home).setZero();
  rates.row(home).setZero();
  DenseMatrix<Real> times = occupation_times(rates, exits);
  times(home, home) = 0;
  return times;
}

/// Every state must lead to `home`, and `until_home` is what `times_until` gives for it.
template <class Real>
DenseMatrix<Real> stationary_row(const DenseMatrix<Real>& rates,
                                 const DenseMatrix<Real>& until_home, Eigen::Index home) {
  DenseMatrix<Real> row = product<Real>(rates.row(home), until_home);
  row(0, home) = 1;
  return row / row.sum();
}

template <class Real>
DenseMatrix<Real> stationary_row(const DenseMatrix<Real>& rates, Eigen::Index home) {
  return stationary_row(rates, times_until(rates, home), home);
}

}  // namespace sojourn
