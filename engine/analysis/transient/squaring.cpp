// Scaling and squaring without subtraction: exp(Q h) by uniformisation for a short h, then squared
// until h is the time asked for. Each entry carries a bound on its error along.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "engine/analysis/solver_sequence.hpp"
#include "engine/analysis/transient/jump_chain.hpp"
#include "engine/analysis/transient/methods.hpp"
#include "engine/analysis/transient/poisson.hpp"
#include "engine/chain/graph_search.hpp"
#include "engine/core/parallel.hpp"

namespace sojourn::transient {
namespace {

/// A row of exp(Q h), and a bound on each entry's error. A bound is 0 exactly where no path leads.
struct Row {
  std::vector<double> probabilities;
  std::vector<double> errors;
};

using Matrix = std::vector<Row>;

/// Enough to leave about one jump in the shortest step.
int squarings_needed(const Problem& problem) {
  return std::max(
      0, static_cast<int>(std::ceil(std::log2(problem.fastest) + std::log2(problem.time))));
}

/// Rounds a row to doubles that add up to 1, and charges the change to the errors.
template <class Real>
void store_scaled(const std::vector<Real>& probabilities, Row& row) {
  const long double total = std::accumulate(probabilities.begin(), probabilities.end(), 0.0L);
  row.probabilities.resize(probabilities.size());
  for (std::size_t j = 0; j < probabilities.size(); ++j) {
    row.probabilities[j] = flushed(static_cast<double>(probabilities[j] / total));
    const auto change = static_cast<double>(std::abs(row.probabilities[j] - probabilities[j]));
    row.errors[j] = std::min(1.0, rounded_up(row.errors[j] + change));
  }
}

Row first_row(const Problem& problem, const JumpChain& chain, const PoissonWeights& weights,
              StateIndex state) {
  const std::size_t states = problem.generator.states();
  std::vector<double> term(states);
  std::vector<double> next(states);
  std::vector<long double> sum(states);
  Row row{.errors = std::vector<double>(states)};
  term[state] = 1;
  const double additions = static_cast<double>(weights.last() + 1) * long_rounding;
  for (std::size_t k = 0; k <= weights.last(); ++k) {
    const double rounding =
        rounding_error(chain.roundings(k) + weights.roundings() + additions + 1);
    for (std::size_t j = 0; j < states; ++j) {
      sum[j] += weights[k] * term[j];
      row.errors[j] += weights[k] * term[j] * rounding;
    }
    chain.step(term, next);
    term.swap(next);
  }
  const std::vector<bool> reached = search_from(problem.generator, std::array{state}).reached;
  const double cut = PoissonWeights::left_out + 2 * chain.underflow(weights.last());
  for (std::size_t j = 0; j < states; ++j) row.errors[j] += reached[j] ? cut : 0;
  store_scaled(sum, row);
  return row;
}

/// With P the computed matrix and D its error, the error of P P is P D + D P - D D. Bounding D P by
/// |D| P would double the error each time. But a row of D adds up to almost 0, so row i of P may be
/// subtracted from all rows of P first, and states that mix quickly with i then add nothing.
Row squared_row(const Matrix& matrix, const Row& row) {
  const std::size_t states = matrix.size();
  std::vector<double> product(states);
  std::vector<double> inherited(states);
  std::vector<double> plain(states);
  std::vector<double> centred(states);
  double terms = 0;
  for (std::size_t k = 0; k < states; ++k) {
    const double probability = row.probabilities[k];
    const double error = row.errors[k];
    if (error == 0) continue;
    terms += probability > 0 ? 1 : 0;
    const Row& other = matrix[k];
    for (std::size_t j = 0; j < states; ++j) {
      product[j] += probability * other.probabilities[j];
      inherited[j] += (probability + error) * other.errors[j];
    }
    for (std::size_t j = 0; j < states; ++j) {
      plain[j] += error * other.probabilities[j];
      centred[j] += error * std::abs(other.probabilities[j] - row.probabilities[j]);
    }
  }
  const long double total =
      std::accumulate(row.probabilities.begin(), row.probabilities.end(), 0.0L);
  const double defect =
      static_cast<double>(std::abs(total - 1)) + rounding_error<long double>(terms + 1);
  Row result{.errors = std::vector<double>(states)};
  for (std::size_t j = 0; j < states; ++j) {
    if (row.errors[j] == 0) continue;
    result.errors[j] = inherited[j] +
                       std::min(plain[j], centred[j] + defect * row.probabilities[j]) +
                       rounding_error(terms) * product[j] + smallest_kept;
  }
  store_scaled(product, result);
  return result;
}

Enclosure distribution_from_start(const Problem& problem, const Matrix& matrix) {
  const std::size_t states = matrix.size();
  const Enclosure start = start_distribution(problem.request.start, states);
  const double rounding = rounding_error(static_cast<double>(problem.request.start.size()));
  Enclosure estimate{.distribution = std::vector<double>(states),
                     .errors = std::vector<double>(states),
                     .relative = start.relative + rounding * (1 + start.relative),
                     .absolute = start.absolute + smallest_kept};
  for (std::size_t i = 0; i < states; ++i) {
    for (std::size_t j = 0; j < states; ++j) {
      estimate.distribution[j] += start.distribution[i] * matrix[i].probabilities[j];
      estimate.errors[j] += rounded_up(start.distribution[i] * matrix[i].errors[j]);
    }
  }
  return estimate;
}

}  // namespace

double squaring_work(const Problem& problem) {
  const auto states = static_cast<double>(problem.generator.states());
  constexpr double terms_of_first_series = 170;
  return states * (2 * states * states * squarings_needed(problem) +
                   terms_of_first_series * (problem.size() + 4 * states));
}

Solution solve_by_squaring(const Problem& problem) {
  const SolveOptions& options = problem.options;
  const std::size_t states = problem.generator.states();
  const double bytes = 4 * sizeof(double) * std::pow(static_cast<double>(states), 2);
  options.check_memory("it", bytes);

  const int squarings = squarings_needed(problem);
  const JumpChain chain(problem.generator, problem.fastest);
  const PoissonWeights weights(std::ldexp(chain.mean_jumps(problem.time), -squarings));
  Matrix matrix(states);
  Matrix next(states);
  for (int done = 0; done <= squarings; ++done) {
    for_each_task(states, [&](std::size_t i) {
      if (options.out_of_time()) return;
      next[i] = done == 0 ? first_row(problem, chain, weights, static_cast<StateIndex>(i))
                          : squared_row(matrix, matrix[i]);
    });
    options.check_time();
    matrix.swap(next);
    options.report(fmt::format("scaling and squaring: {} of {}", done, squarings));
  }
  return {distribution_from_start(problem, matrix), ran_to_its_end(squarings)};
}

}  // namespace sojourn::transient
