#include "engine/dense/matrix.hpp"

#include <algorithm>
#include <type_traits>

#include "engine/core/context.hpp"
#include "engine/core/parallel.hpp"
#include "engine/dense/product_kernel.hpp"

namespace sojourn {
namespace {

using Eigen::Index;

/// Inverts by Gauss-Jordan elimination in place, with the signs of an M-matrix taken out.
///
/// The explicit inverse has its own elimination, apart from FrontBlock, because it is faster so. In
/// doubles, FrontBlock and a solve for each column took 3.3 times as long at 2 states and 1.2 times
/// at 48. Against the blocked inverse below they took 1.5 times as long at 200, and 2.6 times at
/// 800.
template <class Real>
DenseMatrix<Real> invert_small(DenseMatrix<Real> a, DenseVector<Real> exits) {
  const Index size = a.rows();
  for (Index k = 0; k < size; ++k) {
    const Real holding_time = 1 / (exits(k) + a.row(k).tail(size - k - 1).sum());
    a(k, k) = 1;
    a.row(k) *= holding_time;
    exits(k) *= holding_time;
    for (Index i = 0; i < size; ++i) {
      const Real into_k = a(i, k);
      if (i == k || into_k == 0) continue;
      a(i, k) = 0;
      a.row(i) += into_k * a.row(k);
      exits(i) += into_k * exits(k);
    }
  }
  return a;
}

}  // namespace

template <class Real>
DenseMatrix<Real> dense_rates(const SparseGenerator& generator) {
  const auto size = static_cast<Index>(generator.states());
  DenseMatrix<Real> rates = DenseMatrix<Real>::Zero(size, size);
  for (Index state = 0; state < size; ++state) {
    const auto targets = generator.targets(state);
    for (std::size_t k = 0; k < targets.size(); ++k) {
      rates(state, targets[k]) = generator.rates(state)[k];
    }
  }
  return rates;
}

template <class Real>
DenseMatrix<Real> product(const DenseMatrix<Real>& a, const DenseMatrix<Real>& b) {
  // A product of up to 8 x 8 x 8 terms would fill less than one panel of the kernel.
  constexpr Index few_terms = 512;
  if (a.size() * b.cols() <= few_terms) return a.lazyProduct(b);
  const Context& limits = Context::current(std::min({a.rows(), a.cols(), b.cols()}));
  limits.check_time();
  DenseMatrix<Real> result = DenseMatrix<Real>::Zero(a.rows(), b.cols());
  if constexpr (std::is_same_v<Real, double>) {
    add_dense_product(a.data(), b.data(), result.data(), a.rows(), a.cols(), b.cols());
  } else {
    constexpr std::size_t rows_in_a_block = 64;
    for_each_block(a.rows(), rows_in_a_block, [&](std::size_t begin, std::size_t end) {
      limits.check_time();
      const auto first = static_cast<Index>(begin);
      const auto rows = static_cast<Index>(end - begin);
      result.middleRows(first, rows).noalias() = a.middleRows(first, rows) * b;
    });
  }
  return result;
}

template <class Real>
DenseMatrix<Real> fundamental_matrix(const DenseMatrix<Real>& rates,
                                     const DenseVector<Real>& exits) {
  using Matrix = DenseMatrix<Real>;
  constexpr Index small = 48;
  if (rates.rows() <= small) return invert_small(rates, exits);
  Context::current(rates.rows()).check_time();

  // Solve the first half alone, then the chain as it is seen from the second half.
  const Index first = rates.rows() / 2;
  const Index second = rates.rows() - first;
  const Matrix outward = rates.topRightCorner(first, second);
  const Matrix inward = rates.bottomLeftCorner(second, first);
  const Matrix in_first = fundamental_matrix<Real>(rates.topLeftCorner(first, first),
                                                   exits.head(first) + outward.rowwise().sum());
  const Matrix entry_probabilities = product(in_first, outward);
  const Matrix visits_in_first = product(inward, in_first);
  const Matrix in_second = fundamental_matrix<Real>(
      rates.bottomRightCorner(second, second) + product(visits_in_first, outward),
      exits.tail(second) + visits_in_first.lazyProduct(exits.head(first)));
  const Matrix second_to_first = product(in_second, visits_in_first);

  Matrix times(rates.rows(), rates.rows());
  times.topLeftCorner(first, first) = in_first + product(entry_probabilities, second_to_first);
  times.topRightCorner(first, second) = product(entry_probabilities, in_second);
  times.bottomLeftCorner(second, first) = second_to_first;
  times.bottomRightCorner(second, second) = in_second;
  return times;
}

#define SOJOURN_INSTANTIATE(Real)                                                         \
  template DenseMatrix<Real> dense_rates<Real>(const SparseGenerator&);                   \
  template DenseMatrix<Real> product(const DenseMatrix<Real>&, const DenseMatrix<Real>&); \
  template DenseMatrix<Real> fundamental_matrix(const DenseMatrix<Real>&, const DenseVector<Real>&);
SOJOURN_FOR_EACH_PRECISION(SOJOURN_INSTANTIATE)

}  // namespace sojourn
