#include "engine/level_descent.hpp"

#include "engine/dense.hpp"

namespace sojourn {
namespace {

using Rows = std::vector<std::vector<double>>;
using Dense = DenseMatrix<double>;

Dense dense_of(const Rows& rows) {
  Dense dense(rows.size(), rows.size());
  for (Eigen::Index i = 0; i < dense.rows(); ++i) {
    for (Eigen::Index j = 0; j < dense.cols(); ++j) dense(i, j) = rows[i][j];
  }
  return dense;
}

}  // namespace

Rows excursion_rates(const Rows& stay, const Rows& up, double down_rate,
                     const SolveOptions& options) {
  const Dense up_rates = dense_of(up);
  const Dense on_a_level =
      occupation_times<double>(dense_of(stay), up_rates.rowwise().sum().array() + down_rate);
  // The chances of first being 2^k levels higher, or lower.
  Dense rise = product(on_a_level, up_rates);
  Dense fall = on_a_level * down_rate;
  Dense descent = fall;
  Dense still_above = rise;
  // Far below a rounding, so that tiny entries get their digits. The last steps square it.
  constexpr double forgotten = 1e-60;
  constexpr int most_doublings = 2100;
  for (int k = 0; k < most_doublings && still_above.maxCoeff() > forgotten; ++k) {
    options.check_time();
    const Dense two_up = product(rise, rise);
    const Dense two_down = product(fall, fall);
    const Dense visits = occupation_times<double>(product(rise, fall) + product(fall, rise),
                                                  (two_up + two_down).rowwise().sum());
    rise = product(visits, two_up);
    fall = product(visits, two_down);
    descent += product(still_above, fall);
    still_above = product(still_above, rise);
  }
  for (Eigen::Index i = 0; i < descent.rows(); ++i) descent.row(i) /= descent.row(i).sum();
  const Dense rates = product(up_rates, descent);
  Rows result;
  for (Eigen::Index i = 0; i < rates.rows(); ++i) {
    result.emplace_back(rates.row(i).begin(), rates.row(i).end());
  }
  return result;
}

}  // namespace sojourn
