#include "engine/analysis/qbd/power_bound.hpp"

#include "engine/core/solve_summary.hpp"

namespace sojourn::qbd {

DenseVector<double> bound_on_powers(DenseMatrix<double> g, const DenseVector<double>& x) {
  const double largest = x.maxCoeff();
  // With g = G^M, `early` covers the powers below M. A stochastic matrix raises no maximum, so
  // `late` covers all the others.
  DenseVector<double> early = x;
  double late = largest;
  // Nothing is subtracted, so errors are relative. Each squaring at most doubles them.
  double error = rounding_error(8 * (static_cast<double>(x.size()) + 2));
  while (error < 0.25 && late > 2 * early.minCoeff()) {
    error *= 2;
    early = early.cwiseMax(g.lazyProduct(early)).eval();
    g = product(g, g);
    late = g.lazyProduct(x).maxCoeff();
  }
  // The factor covers those errors, and the last term any underflow.
  return (2 * early.array().max(late) + negligible * largest).min(largest);
}

}  // namespace sojourn::qbd
