#include "engine/dense/fundamental_matrix.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "engine/core/rounding.hpp"

namespace sojourn {

FundamentalMatrix::FundamentalMatrix(const RowMatrix& rates, const Vector& exits)
    : factors_(rates.size(), true) {
  for (std::size_t i = 0; i < rates.size(); ++i)
    *std::ranges::copy(rates[i], factors_[i]).out = exits[i];
  factors_.eliminate(rates.size(), Context::current(rates.size()));
}

FundamentalMatrix::Vector FundamentalMatrix::gains(Vector rewards) const {
  Vector x = std::move(rewards);
  for (std::size_t i = 0; i < x.size(); ++i) {
    x[i] = std::inner_product(x.data(), &x[i], factors_[i], x[i]) / factors_[i][i];
  }
  for (std::size_t i = x.size(); i-- > 0;) {
    x[i] = std::inner_product(&x[i] + 1, x.data() + x.size(), factors_[i] + i + 1, x[i]);
  }
  return x;
}

FundamentalMatrix::Vector FundamentalMatrix::times_from(Vector start) const {
  Vector x = std::move(start);
  for (std::size_t i = 0; i < x.size(); ++i)
    add_multiple(&x[i] + 1, x[i], factors_[i] + i + 1, x.size() - i - 1);
  for (std::size_t i = x.size(); i-- > 0;) {
    x[i] /= factors_[i][i];
    add_multiple(x.data(), x[i], factors_[i], i);
  }
  return x;
}

double FundamentalMatrix::relative_error(std::size_t states, double roundings) {
  // By the matrix-tree theorem a result is a ratio of sums of products of n rates, so a rounding in
  // every rate counts 2 n times. Each of the n steps leaves at most n + 2 roundings in a rate, and
  // each of the 2 n steps of a solve at most 2 n + 2 in the result. docs/bounds.md has the proof.
  const auto n = static_cast<double>(states);
  return rounded_up(rounding_error(2 * n * roundings) +
                    rounding_error<long double>(2 * (n + 4) * (n + 4) * (n + 4)));
}

FundamentalMatrix FundamentalMatrix::entering(RowMatrix rates, std::size_t target) {
  Vector exits(rates.size());
  for (std::size_t i = 0; i < rates.size(); ++i) exits[i] = std::exchange(rates[i][target], 0);
  exits[target] = 1;  // a step from the target to itself, in case it has no other
  return {rates, exits};
}

FundamentalMatrix::Vector small_chain_distribution(const RowMatrix& rates, std::size_t recurrent) {
  FundamentalMatrix::Vector start(rates.size());
  start[recurrent] = 1;
  FundamentalMatrix::Vector distribution =
      FundamentalMatrix::entering(rates, recurrent).times_from(std::move(start));
  const long double total = std::accumulate(distribution.begin(), distribution.end(), 0.0L);
  for (long double& probability : distribution) probability /= total;
  return distribution;
}

long double dot(const FundamentalMatrix::Vector& a, const FundamentalMatrix::Vector& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0L);
}

FundamentalMatrix::Vector times(const RowMatrix& matrix, const FundamentalMatrix::Vector& column) {
  FundamentalMatrix::Vector result;
  result.reserve(matrix.size());
  for (const std::vector<double>& row : matrix) {
    result.push_back(std::inner_product(row.begin(), row.end(), column.begin(), 0.0L));
  }
  return result;
}

}  // namespace sojourn
