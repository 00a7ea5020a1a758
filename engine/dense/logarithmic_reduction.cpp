#include "engine/dense/logarithmic_reduction.hpp"

namespace sojourn {

template <class Real>
DenseMatrix<Real> first_passage_matrix(const QbdBlocks<Real>& blocks, double left_out,
                                       const SolveOptions& options) {
  using Matrix = DenseMatrix<Real>;
  const Matrix in_level =
      fundamental_matrix<Real>(blocks.local, blocks.up.rowwise().sum() + blocks.down);
  // These are the probabilities of first being 2^k levels higher, or lower.
  Matrix rise = product(in_level, blocks.up);
  Matrix fall = in_level * blocks.down.asDiagonal();
  Matrix passage = fall;
  Matrix still_above = rise;
  // This is enough for rates that lie as far apart as doubles can.
  constexpr int most_doublings = 2100;
  for (int k = 0; k < most_doublings; ++k) {
    options.check_time();
    if (!(still_above.rowwise().sum().array() > Real{left_out}).any()) break;
    const Matrix rise_twice = product(rise, rise);
    const Matrix fall_twice = product(fall, fall);
    const Matrix visits = fundamental_matrix<Real>(product(rise, fall) + product(fall, rise),
                                                   (rise_twice + fall_twice).rowwise().sum());
    rise = product(visits, rise_twice);
    fall = product(visits, fall_twice);
    passage += product(still_above, fall);
    still_above = product(still_above, rise);
  }
  for (Eigen::Index i = 0; i < passage.rows(); ++i) passage.row(i) /= passage.row(i).sum();
  return passage;
}

#define SOJOURN_INSTANTIATE(Real)                                                 \
  template DenseMatrix<Real> first_passage_matrix(const QbdBlocks<Real>&, double, \
                                                  const SolveOptions&);
SOJOURN_FOR_EACH_PRECISION(SOJOURN_INSTANTIATE)

}  // namespace sojourn
