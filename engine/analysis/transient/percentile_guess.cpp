#include "engine/analysis/transient/percentile_guess.hpp"

#include <cmath>
#include <numeric>
#include <span>
#include <vector>

#include "engine/analysis/transient/problem.hpp"
#include "engine/dense/product_kernel.hpp"

namespace sojourn::transient {
namespace {

/// Row by row; a distribution is a single row.
using Rows = std::vector<double>;

constexpr double jumps_in_shortest_step = 0x1p-10;
constexpr int series_terms = 7;
constexpr std::size_t most_squarings = 74;

Rows product_of(const Rows& a, const Rows& b, std::size_t states) {
  Rows result(a.size());
  const std::size_t rows = a.size() == states ? 1 : states;
  add_dense_product(a.data(), b.data(), result.data(), rows, states, states);
  return result;
}

/// Keeps rounding from building up in the rows' totals, and products clear of subnormal numbers.
Rows stochastic(Rows matrix, std::size_t states) {
  for (std::size_t first = 0; first < matrix.size(); first += states) {
    const std::span<double> row = std::span(matrix).subspan(first, states);
    const double total = std::accumulate(row.begin(), row.end(), 0.0);
    for (double& probability : row) probability = probability < 1e-150 ? 0 : probability / total;
  }
  return matrix;
}

/// The series of a shifted generator has no negative term, and scaling takes the shift out.
Rows shortest_step(const SparseGenerator& generator, double time) {
  const std::size_t states = generator.states();
  Rows shifted(states * states);
  for (std::size_t i = 0; i < states; ++i) {
    shifted[i * states + i] = 2 * jumps_in_shortest_step - time * generator.exit_rate(i);
    for (std::size_t k = 0; k < generator.targets(i).size(); ++k) {
      shifted[i * states + generator.targets(i)[k]] = time * generator.rates(i)[k];
    }
  }
  Rows sum(states * states);
  for (int term = series_terms + 1; term > 0; --term) {
    sum = product_of(shifted, sum, states);
    for (double& entry : sum) entry /= term;
    for (std::size_t i = 0; i < states; ++i) sum[i * states + i] += 1;
  }
  return stochastic(sum, states);
}

}  // namespace

std::optional<double> guess_percentile(const AbsorbingChain& chain, double level,
                                       const SolveOptions& options) {
  const std::size_t states = chain.generator.states();
  const double step = jumps_in_shortest_step / fastest_rate(chain.generator);
  const auto excess = [&](const Rows& distribution) {
    const double not_yet = std::accumulate(
        distribution.begin(), distribution.begin() + chain.arrived(), distribution[chain.lost()]);
    return level <= 0.5 ? distribution[chain.arrived()] - level : (1 - level) - not_yet;
  };
  Rows distribution = start_distribution(chain.start, states).distribution;
  std::vector<Rows> powers{shortest_step(chain.generator, step)};
  while (excess(product_of(distribution, powers.back(), states)) < 0) {
    if (powers.size() > most_squarings || options.out_of_time()) return std::nullopt;
    powers.push_back(stochastic(product_of(powers.back(), powers.back(), states), states));
  }
  double steps = 0;
  for (auto bit = static_cast<int>(powers.size()) - 1; bit-- > 0;) {
    Rows later = product_of(distribution, powers[bit], states);
    if (excess(later) >= 0) continue;
    distribution = std::move(later);
    steps += std::ldexp(1.0, bit);
  }
  const double before = excess(distribution);
  const double after = excess(product_of(distribution, powers.front(), states));
  return (steps + (after >= 0 && after > before ? before / (before - after) : 1)) * step;
}

double bytes_to_guess(double states) {
  return (most_squarings + 4) * states * states * sizeof(double);
}

}  // namespace sojourn::transient
