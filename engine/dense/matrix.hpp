// Dense blocks of a generator, and their inversion without subtraction.
#pragma once

#include <Eigen/Core>

#include "engine/chain/sparse_generator.hpp"
#include "engine/core/precision.hpp"

namespace sojourn {

template <class Real>
using DenseMatrix = Eigen::Matrix<Real, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
template <class Real>
using DenseVector = Eigen::Matrix<Real, Eigen::Dynamic, 1>;

/// The rates between different states, with zeros on the diagonal.
template <class Real>
DenseMatrix<Real> dense_rates(const SparseGenerator& generator);

/// a * b, in parallel.
template <class Real>
DenseMatrix<Real> product(const DenseMatrix<Real>& a, const DenseMatrix<Real>& b);

/// For a chain that moves by `rates`, whose diagonal is ignored, until it leaves at the rates
/// `exits`: the mean time spent in each state (column) from each start (row). This inverts an
/// M-matrix, with every pivot formed as a sum (Grassmann, Taksar and Heyman), so that even the
/// tiniest entry is right in relative terms.
template <class Real>
DenseMatrix<Real> occupation_times(const DenseMatrix<Real>& rates, const DenseVector<Real>& exits);

}  // namespace sojourn
