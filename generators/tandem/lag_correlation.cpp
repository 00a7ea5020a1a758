// With N = (-D0)^-1, the phases' stationary distribution π, d = D1 1, w = N 1 and g = N D1 w, two
// neighbouring gaps have λ² E[X X'] = J = (π d) (π g), and the correlation (J - 1) / scv. A bound
// on the relative error of J says little if J is nearly 1. But then a change of the rates usually
// moves J very little, so the bound is taken from its derivatives instead.
#include <algorithm>

#include "engine/dense/matrix.hpp"
#include "generators/tandem/input.hpp"

namespace sojourn::tandem {
namespace {

using Eigen::Index;
using Matrix = DenseMatrix<Quad>;

Matrix rates_of(const traffic::Matrix& rates) { return to_dense<Quad>(rates).cwiseMax(Quad{0}); }

}  // namespace

BoundedValue precise_lag1(const Input& input, const BoundedValue& scv) {
  const Matrix silent = rates_of(input.map.d0);
  const Matrix arriving = rates_of(input.map.d1);
  const Matrix moves = silent + arriving;
  const Index home =
      std::ranges::max_element(input.phase_distribution) - input.phase_distribution.begin();
  const Matrix until_home = times_until(moves, home);
  const Matrix pi = stationary_row(moves, until_home, home);
  const Matrix d = arriving.rowwise().sum();
  const Matrix n = fundamental_matrix<Quad>(silent, d);
  const Matrix w = n.rowwise().sum();
  const Matrix g = product(n, product(arriving, w));
  const Quad rate = product(pi, d)(0);
  const Quad next_gap = product(pi, g)(0);
  const Quad joint = rate * next_gap;

  // The adjoints: h solves Poisson's equation for what π multiplies in J, whose mean is 2 J.
  const Matrix gains = product<Quad>(until_home, next_gap * d + rate * g);
  const Matrix usual_gains = until_home.rowwise().sum() * (2 * joint);
  const Matrix h = gains - usual_gains;
  const Matrix a = rate * product(pi, n);
  const Matrix b = product(product(a, arriving), n);
  double sensitivity = 0;  // the sum of |r ∂J/∂r| over all rates r
  double gross = 0;        // the same sum, had nothing cancelled
  for (Index i = 0; i < moves.rows(); ++i) {
    for (Index j = 0; j < moves.cols(); ++j) {
      const Quad of_pi = pi(i) * (h(j) - h(i));
      sensitivity +=
          magnitude(silent(i, j) * (of_pi + a(i) * (g(j) - g(i)) + b(i) * (w(j) - w(i)))) +
          magnitude(arriving(i, j) *
                    (of_pi + pi(i) * next_gap + a(i) * (w(j) - g(i)) - b(i) * w(i)));
      const Quad of_h = gains(i) + gains(j) + usual_gains(i) + usual_gains(j);
      gross += magnitude(moves(i, j) * (pi(i) * (of_h + next_gap) + a(i) * (g(i) + g(j) + w(j)) +
                                        b(i) * (w(i) + w(j))));
    }
  }

  // By the matrix-tree theorem, J is a ratio of polynomials in the rates with positive coefficients
  // and degrees that add up to at most 8 n. That bounds the remainder of Taylor's formula.
  const auto phases = static_cast<double>(moves.rows());
  const double of_rates = rounding_error(input.roundings);
  const double remainder = 2 * (8 * phases * of_rates) * (8 * phases * of_rates);
  const double of_work = rounding_error<Quad>(16 * (phases + 4) * (phases + 4) * (phases + 4));
  const double error =
      of_rates * (sensitivity + of_work * gross) + (remainder + of_work) * magnitude(joint);
  const double lag1 = static_cast<double>(joint - 1) / scv.value;
  const double bound = (error + std::abs(lag1) * scv.error_bound) / (scv.value - scv.error_bound);
  return {lag1, rounded_up(bound + rounding_error(2) * std::abs(lag1)), BoundKind::proved};
}

}  // namespace sojourn::tandem
