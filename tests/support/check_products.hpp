#pragma once

#include "engine/linear/sparse_operator.hpp"
#include "tests/support/catch.hpp"

namespace sojourn::test {

/// Holds both products of the operator of `own_rows` against plain sums over the `whole` chain.
inline void check_products(const SparseGenerator& whole, const SparseGenerator& own_rows) {
  constexpr double shift = 0.5;
  const auto x_at = [](std::size_t state) { return static_cast<double>(state * state % 17) - 5; };
  std::vector<double> left(whole.states());
  std::vector<double> right(whole.states());
  for (std::size_t i = 0; i < whole.states(); ++i) {
    const ChainRow row = whole.row(i);
    for (double* sum : {&left[i], &right[i]}) *sum += (shift - whole.exit_rate(i)) * x_at(i);
    for (std::size_t k = 0; k < row.size(); ++k) {
      left[row.targets[k]] += x_at(i) * row.rates[k];
      right[i] += row.rates[k] * x_at(row.targets[k]);
    }
  }
  const SparseOperator generator(own_rows);
  Vector x(own_rows.own_states());
  for (std::size_t own = 0; own < x.size(); ++own) x[own] = x_at(own_rows.first() + own);
  Vector by_left(x.size());
  Vector by_right(x.size());
  generator.multiply_left(x, shift, by_left);
  generator.multiply_right(x, shift, by_right);
  double worst = 0;
  for (std::size_t own = 0; own < x.size(); ++own) {
    const std::size_t state = own_rows.first() + own;
    worst =
        worse(worst, std::abs(by_left[own] - left[state]) + std::abs(by_right[own] - right[state]));
  }
  CHECK(worst < 1e-11);
}

}  // namespace sojourn::test
