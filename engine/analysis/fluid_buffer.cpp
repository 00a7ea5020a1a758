#include "engine/analysis/fluid_buffer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <utility>

#include "engine/core/parallel.hpp"
#include "engine/core/vector_width.hpp"
#include "engine/dense/matrix.hpp"

namespace sojourn {
namespace {

using Eigen::Index;
using Matrix = DenseMatrix<double>;
using Vector = DenseVector<double>;

/// In the thinnest layer, no state expects more jumps than this on its way across.
constexpr double jumps_in_thinnest = 0.25;
/// So many terms of the Taylor series are enough even for a tiny probability, whose paths jump up
/// to twice as often: 0.5^20 / 20! is 4e-25.
constexpr int series_terms = 20;

/// These count the states by the sign of their drift, in the order in which the states lie.
struct Counts {
  Index falling;
  Index still;
  Index rising;
};

Counts counts_of(std::span<const double> drifts) {
  const auto still = std::ranges::equal_range(drifts, 0.0);
  return {still.begin() - drifts.begin(), std::ssize(still), drifts.end() - still.end()};
}

using Row = std::map<Index, double>;

double sum_of(const Row& row) {
  double sum = 0;
  for (const auto& [target, rate] : row) sum += rate;
  return sum;
}

/// The rates of the chain as the content sees it: states without drift are passed in no time. Their
/// own rows become the probabilities of the next state with a drift.
std::vector<Row> censored_rows(const SparseGenerator& generator, const Counts& counts) {
  std::vector<Row> rows(generator.states());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (std::size_t k = 0; k < generator.targets(i).size(); ++k) {
      rows[i][generator.targets(i)[k]] = generator.rates(i)[k];
    }
  }
  for (Index passed = counts.falling; passed < counts.falling + counts.still; ++passed) {
    const double total = sum_of(rows[passed]);
    for (auto& [target, rate] : rows[passed]) rate /= total;
    for (Index i = 0; i < std::ssize(rows); ++i) {
      const auto entry = rows[i].extract(passed);
      if (entry.empty()) continue;
      for (const auto& [target, probability] : rows[passed]) {
        if (target != i) rows[i][target] += entry.mapped() * probability;
      }
    }
  }
  return rows;
}

/// Functions h of the level with drift h' + Q h = 0 change across a layer by the exponential of
/// this matrix. It has no rows or columns for the states without drift.
using Slopes = std::vector<std::vector<std::pair<Index, double>>>;

Slopes slopes_of(const std::vector<Row>& rows, std::span<const double> drifts, const Counts& counts,
                 double thickness) {
  const auto place_of = [&](Index state) {
    return state < counts.falling ? state : state - counts.still;
  };
  Slopes slopes;
  for (Index state = 0; state < std::ssize(rows); ++state) {
    if (drifts[state] == 0) continue;
    const double time = thickness / drifts[state];
    auto& row = slopes.emplace_back(1, std::pair(place_of(state), time * sum_of(rows[state])));
    for (const auto& [target, rate] : rows[state]) row.emplace_back(place_of(target), -time * rate);
  }
  return slopes;
}

/// A few columns at a time stay in the cache through all terms of the series.
constexpr std::size_t strip_width = 16;
using Strip = std::vector<std::array<double, strip_width>>;

/// Takes one step of Horner's rule, for the columns from `first` on.
void add_term(const Slopes& slopes, int term, std::size_t first, double least, const Strip& sum,
              Strip& next) {
  const double share = 1.0 / term;
  for (std::size_t i = 0; i < slopes.size(); ++i) {
    Strip::value_type row{};
    for (const auto& [j, slope] : slopes[i]) {
      for (std::size_t k = 0; k < strip_width; ++k) row[k] += slope * sum[j][k];
    }
    for (std::size_t k = 0; k < strip_width; ++k) {
      next[i][k] = (std::abs(row[k]) < least ? 0 : row[k]) * share;
    }
    if (i - first < strip_width) next[i][i - first] += 1;
  }
}

Matrix exponential_of(const Slopes& slopes, double least) {
  Matrix result(slopes.size(), slopes.size());
  for_each_block(slopes.size(), strip_width, [&](std::size_t begin, std::size_t end) {
    Strip sum(slopes.size());
    Strip next(slopes.size());
    for (int term = series_terms + 1; term > 0; --term) {
      run_vectorised([&]<std::size_t>() { add_term(slopes, term, begin, least, sum, next); });
      sum.swap(next);
    }
    for (Index i = 0; i < result.rows(); ++i) {
      std::copy_n(sum[i].begin(), end - begin, &result(i, static_cast<Index>(begin)));
    }
  });
  return result;
}

/// A passage has the probabilities that the content, which enters a layer on one side in some state
/// (row), leaves it across or back in another (column).
struct Passage {
  Matrix across;
  Matrix back;

  /// Rounding that changed a row's total would double with each doubling. Dropping tiny entries
  /// keeps thin layers banded, and products clear of the slow subnormal numbers.
  void tidy(double least) {
    for_each_block(across.rows(), 128, [&](std::size_t begin, std::size_t end) {
      for (auto i = static_cast<Index>(begin); std::cmp_less(i, end); ++i) {
        const double total = across.row(i).sum() + back.row(i).sum();
        for (Matrix* probabilities : {&across, &back}) {
          for (double& probability : probabilities->row(i))
            probability = probability < least ? 0 : probability / total;
        }
      }
    });
  }
};

struct Layer {
  Passage up;
  Passage down;
};

Layer thin_layer(const Matrix& transfer, const Counts& counts) {
  const Matrix up_to_up = -transfer.bottomRightCorner(counts.rising, counts.rising);
  const Matrix up_to_down = -transfer.bottomLeftCorner(counts.rising, counts.falling);
  const Matrix down_to_up = transfer.topRightCorner(counts.falling, counts.rising);
  Layer layer;
  // This inverts the rising block, which is so near the identity that its signs do no harm.
  layer.up.across = fundamental_matrix<double>(up_to_up, -up_to_up.rowwise().sum());
  layer.up.back = product(layer.up.across, up_to_down);
  layer.down.back = product(down_to_up, layer.up.across);
  layer.down.across =
      transfer.topLeftCorner(counts.falling, counts.falling) + product(down_to_up, layer.up.back);
  return layer;
}

/// Stacks two equal layers. It is cheapest if `in`, either direction, has the fewer states.
void double_layer(Passage& in, Passage& out) {
  // `passages` counts how often the content passes the middle inwards, from its first such passage.
  const Vector leaves =
      in.across.rowwise().sum() + in.back.lazyProduct(Vector(out.across.rowwise().sum()));
  const Matrix passages = fundamental_matrix<double>(product(in.back, out.back), leaves);
  const Matrix from_in = product(in.across, passages);
  const Matrix from_out = product(product(out.across, out.back), passages);
  out.back += product(from_out, in.across);
  in.across = product(from_in, in.across);
  const Matrix returns = product(product(from_in, in.back), out.across);
  out.across = product<double>(out.across + product(from_out, in.back), out.across);
  in.back += returns;
}

}  // namespace

int FluidBuffer::doublings() const {
  long double jumps = 0;
  for (std::size_t state = 0; state < drifts.size(); ++state) {
    if (drifts[state] == 0) continue;
    const long double time = static_cast<long double>(size) / std::abs(drifts[state]);
    jumps = std::max(jumps, time * generator->exit_rate(state));
  }
  return jumps <= jumps_in_thinnest ? 0 : 1 + std::ilogb(jumps / jumps_in_thinnest);
}

double FluidBuffer::multiplications() const {
  const Counts counts = counts_of(drifts);
  const auto few = static_cast<double>(std::min(counts.falling, counts.rising));
  const auto many = static_cast<double>(std::max(counts.falling, counts.rising));
  if (few == 0) return 0;
  return (doublings() + 1) * (few * few * (3 * few + 4 * many) + many * many * (3 * few + many));
}

double FluidBuffer::bytes_needed() const {
  const auto states = static_cast<double>(drifts.size());
  return multiplications() == 0 ? 0 : 5 * states * states * sizeof(double);
}

std::vector<double> probabilities_to_fill(const FluidBuffer& buffer, double negligible_probability,
                                          const SolveOptions& options) {
  const Counts counts = counts_of(buffer.drifts);
  const Index first_rising = counts.falling + counts.still;
  const std::vector<Row> rows = censored_rows(*buffer.generator, counts);
  std::vector<double> probabilities(rows.size());
  std::fill(probabilities.begin() + first_rising, probabilities.end(), 1);
  if (counts.falling > 0 && counts.rising > 0) {
    const int doublings = buffer.doublings();
    const auto least_with = [&](int doublings_left) {
      const double entries = static_cast<double>(rows.size()) * (doublings + series_terms);
      return std::max(std::ldexp(negligible_probability / entries, -doublings_left), 1e-305);
    };
    const Slopes slopes =
        slopes_of(rows, buffer.drifts, counts, std::ldexp(buffer.size, -doublings));
    Layer layer = thin_layer(exponential_of(slopes, least_with(doublings)), counts);
    for (int left = doublings;; --left) {
      layer.up.tidy(least_with(left));
      layer.down.tidy(least_with(left));
      if (left == 0 || layer.up.across.maxCoeff() == 0) break;
      options.check_time();
      options.report(fmt::format("{} states, {} doublings left", rows.size(), left));
      if (counts.rising <= counts.falling) {
        double_layer(layer.up, layer.down);
      } else {
        double_layer(layer.down, layer.up);
      }
    }
    for (Index i = 0; i < counts.rising; ++i) {
      probabilities[first_rising + i] = layer.up.across.row(i).sum();
    }
  }
  for (Index state = counts.falling; state < first_rising; ++state) {
    for (const auto& [target, probability] : rows[state])
      probabilities[state] += probability * probabilities[target];
  }
  return probabilities;
}

}  // namespace sojourn
