#include "engine/dense/fundamental_matrix.hpp"

#include <numeric>
#include <utility>

#include "engine/core/context.hpp"
#include "engine/core/rounding.hpp"

namespace sojourn {

FundamentalMatrix::FundamentalMatrix(const Rates& rates, Vector exits) : pivots_(rates.size()) {
  for (const std::vector<double>& row : rates) rates_.emplace_back(row.begin(), row.end());
  const std::size_t size = pivots_.size();
  const Context& limits = Context::current(size);
  for (std::size_t k = 0; k < size; ++k) {
    limits.check_time();
    pivots_[k] = exits[k];
    for (std::size_t j = k + 1; j < size; ++j) pivots_[k] += rates_[k][j];
    for (std::size_t i = k + 1; i < size; ++i) {
      if (rates_[i][k] == 0) continue;
      const long double visits = rates_[i][k] / pivots_[k];
      for (std::size_t j = k + 1; j < size; ++j) rates_[i][j] += visits * rates_[k][j];
      exits[i] += visits * exits[k];
    }
  }
}

FundamentalMatrix::Vector FundamentalMatrix::gains(Vector rates_of_gain) const {
  Vector x = std::move(rates_of_gain);
  for (std::size_t i = 0; i < x.size(); ++i) {
    for (std::size_t k = 0; k < i; ++k) x[i] += rates_[i][k] * x[k];
    x[i] /= pivots_[i];
  }
  for (std::size_t k = x.size(); k-- > 0;) {
    long double later = 0;
    for (std::size_t j = k + 1; j < x.size(); ++j) later += rates_[k][j] * x[j];
    x[k] += later / pivots_[k];
  }
  return x;
}

FundamentalMatrix::Vector FundamentalMatrix::times_from(Vector start) const {
  Vector x = std::move(start);
  for (std::size_t k = 0; k < x.size(); ++k) {
    x[k] /= pivots_[k];
    for (std::size_t j = k + 1; j < x.size(); ++j) x[j] += x[k] * rates_[k][j];
  }
  for (std::size_t k = x.size(); k-- > 0;) {
    long double later = 0;
    for (std::size_t i = k + 1; i < x.size(); ++i) later += x[i] * rates_[i][k];
    x[k] += later / pivots_[k];
  }
  return x;
}

double FundamentalMatrix::relative_error(std::size_t states, double roundings) {
  // By the matrix-tree theorem a result is a ratio of sums of products of n rates. Each of the n
  // steps leaves at most n + 3 roundings in a rate (O'Cinneide, Numer. Math. 65, 1993).
  const auto n = static_cast<double>(states);
  return rounded_up(rounding_error(2 * n * roundings) +
                    rounding_error<long double>(2 * (n + 4) * (n + 4) * (n + 4)));
}

FundamentalMatrix FundamentalMatrix::entering(Rates rates, std::size_t target) {
  Vector exits(rates.size());
  for (std::size_t i = 0; i < rates.size(); ++i) exits[i] = std::exchange(rates[i][target], 0);
  exits[target] = 1;  // a step from the target to itself, in case it has no other
  return {rates, std::move(exits)};
}

FundamentalMatrix::Vector small_chain_distribution(const FundamentalMatrix::Rates& rates,
                                                   std::size_t recurrent) {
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

FundamentalMatrix::Vector times(const FundamentalMatrix::Rates& matrix,
                                const FundamentalMatrix::Vector& column) {
  FundamentalMatrix::Vector result;
  result.reserve(matrix.size());
  for (const std::vector<double>& row : matrix) {
    result.push_back(std::inner_product(row.begin(), row.end(), column.begin(), 0.0L));
  }
  return result;
}

}  // namespace sojourn
