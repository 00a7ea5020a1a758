#include "engine/analysis/stationary/gth.hpp"

#include <cmath>
#include <numeric>

#include "engine/dense/wide_real.hpp"
#include "engine/linear/multifrontal.hpp"

namespace sojourn {
namespace {

/// Bounds how far the roundings of the elimination can move the logarithm of a probability.
template <class Real>
double log_error_of_elimination(const FrontTree& tree) {
  constexpr double narrow = unit_roundoff<Real>;
  constexpr double wide = unit_roundoff<long double>;
  double error = wide * static_cast<double>(tree.state_at.size());
  for (const Front& front : tree.fronts) {
    const auto size = static_cast<double>(front.size());
    const auto boundary = static_cast<double>(front.boundary.size());
    const double exit_error = narrow + size * wide;
    const double rows_changed = front.pivots * (size + boundary - 1) / 2;
    error += rows_changed * (exit_error + 3 * narrow) + boundary * narrow +
             front.pivots * (exit_error + (size + 1) * wide);
  }
  return 2 * rounded_up(error);
}

WideLongDouble sum_of(const std::vector<WideLongDouble>& weights) {
  return std::accumulate(weights.begin(), weights.end(), WideLongDouble());
}

/// Each front keeps its pivots' columns from the diagonal down, row by row.
template <class Real>
using Columns = std::vector<std::vector<Real>>;

/// Returns a multiple of the distribution, by position. The last state has the weight 1, and what
/// flows into each earlier state must also leave it.
template <class Real>
std::vector<WideLongDouble> substitute(const FrontTree& tree, const Columns<Real>& columns) {
  std::vector<WideLongDouble> weights(tree.state_at.size());
  for (std::size_t f = tree.fronts.size(); f-- > 0;) {
    const Front& front = tree.fronts[f];
    WideLongDouble* own = weights.data() + front.first;
    const Real* row = columns[f].data() + columns[f].size();
    for (std::size_t i = front.size(); i-- > front.pivots;) {
      row -= front.pivots;
      add_multiple(own, weights[front.boundary[i - front.pivots]], row, front.pivots);
    }
    for (std::size_t i = front.pivots; i-- > 0;) {
      row -= i + 1;
      own[i] = i + 1 == front.size() ? WideLongDouble(1) : own[i] / WideLongDouble(row[i]);
      add_multiple(own, own[i], row, i);
    }
  }
  return weights;
}

/// In doubles a sum of such rates could leave the range unseen.
bool has_extreme_rates(const SparseGenerator& generator) {
  for (std::size_t state = 0; state < generator.states(); ++state) {
    for (const double rate : generator.rates(state)) {
      if (rate < 1e-300 || rate > 1e290) return true;
    }
  }
  return false;
}

/// Bounds how far underflow can move the logarithm of a probability. It changes a rate by a tiny
/// amount, which matters only in proportion to the chain's commute times. The sum of the
/// reciprocals of the flows out of the pivots bounds those.
template <class Real>
double log_error_of_underflow(const SparseGenerator& generator, const FrontTree& tree,
                              const Columns<Real>& columns,
                              const std::vector<WideLongDouble>& weights) {
  const WideLongDouble total = sum_of(weights);
  long double commute_time = 0;
  long double products = 0;
  for (std::size_t f = 0; f < tree.fronts.size(); ++f) {
    const Front& front = tree.fronts[f];
    products += static_cast<long double>(front.pivots) * static_cast<long double>(front.size());
    for (std::size_t i = 0; i < front.pivots && i + 1 < front.size(); ++i) {
      const WideLongDouble pivot(columns[f][(i + 1) * (i + 2) / 2 - 1]);
      commute_time += 1 / (weights[front.first + i] / total * pivot).narrowed();
    }
  }
  double fastest = 0;
  for (std::size_t i = 0; i < weights.size(); ++i)
    fastest = std::max(fastest, generator.exit_rate(i));
  const long double lost_rate = products * (1 + fastest) * std::numeric_limits<double>::min();
  return static_cast<double>(16 * lost_rate * commute_time);
}

template <class Real>
Enclosure solve_in(const MMatrix& matrix, const FrontTree& tree, std::size_t first_wanted,
                   const Context& context) {
  const std::size_t states = tree.state_at.size();
  Columns<Real> columns(tree.fronts.size());
  const auto keep = [&](std::size_t f, const FrontBlock<Real>& block) {
    const std::size_t pivots = tree.fronts[f].pivots;
    columns[f].reserve(pivots * block.size() - pivots * (pivots - 1) / 2);
    for (std::size_t i = 0; i < block.size(); ++i) {
      columns[f].insert(columns[f].end(), block[i], block[i] + std::min(i + 1, pivots));
    }
  };
  const bool in_range = eliminate_fronts<Real>(matrix, tree, context, keep);
  std::vector<WideLongDouble> weights = substitute(tree, columns);
  const double from_underflow =
      in_range ? 0 : log_error_of_underflow(matrix.generator, tree, columns, weights);
  for (std::size_t state = 0; state < first_wanted; ++state) weights[tree.position_of[state]] = {};

  const WideLongDouble total = sum_of(weights);
  Enclosure enclosure{.distribution = std::vector<double>(states)};
  for (std::size_t position = 0; position < states; ++position) {
    const auto probability = static_cast<double>((weights[position] / total).narrowed());
    // Rates that overflowed must not spoil the result as a guess.
    enclosure.distribution[tree.state_at[position]] = std::isfinite(probability) ? probability : 0;
  }
  if (std::is_same_v<Real, double> && has_extreme_rates(matrix.generator)) return enclosure;
  if (!(from_underflow < 1e-3)) return enclosure;
  const double relative_error = std::expm1(log_error_of_elimination<Real>(tree) + from_underflow +
                                           log_error_from_rates(states) + rounding_error(2));
  enclosure.errors.reserve(states);
  for (const double probability : enclosure.distribution) {
    enclosure.errors.push_back(rounded_up(probability * relative_error) +
                               std::numeric_limits<double>::min());
  }
  return enclosure;
}

}  // namespace

std::size_t bytes_for_a_rate(Arithmetic arithmetic) {
  return arithmetic == Arithmetic::fast ? sizeof(double) : sizeof(WideLongDouble);
}

Enclosure eliminate(const SparseGenerator& generator, const SparseGenerator& inflows,
                    const FrontTree& tree, Arithmetic arithmetic, std::size_t first_wanted,
                    const SolveOptions& options) {
  return arithmetic == Arithmetic::fast
             ? solve_in<double>({generator, inflows}, tree, first_wanted, options)
             : solve_in<WideLongDouble>({generator, inflows}, tree, first_wanted, options);
}

}  // namespace sojourn
