#pragma once

#include "engine/dense/matrix.hpp"

namespace sojourn::qbd {

/// For a stochastic matrix G and a vector x >= 0, returns z with G^m x <= z for every m >= 0, entry
/// by entry. Where G seldom leads to the large entries of x, z is far below their maximum. Each
/// entry of G may hold as many roundings as it has rows, and two more.
DenseVector<double> bound_on_powers(DenseMatrix<double> g, const DenseVector<double>& x);

}  // namespace sojourn::qbd
