#include "engine/dense/front_block.hpp"

#include <algorithm>
#include <numeric>
#include <type_traits>

#include "engine/core/flush_to_zero.hpp"
#include "engine/core/parallel.hpp"
#include "engine/core/vector_width.hpp"
#include "engine/dense/tile_product.hpp"
#include "engine/dense/wide_real.hpp"

namespace sojourn {
namespace {

// The part of a panel's rows that one tile reads, and the part of a task's rows below the panel,
// stay in the first cache together: 12 KiB and 24 KiB.
constexpr std::size_t pivots_in_a_panel = 48;
constexpr std::size_t rows_in_a_task = 64;
constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr double least_normal = std::numeric_limits<double>::min();

double least_positive(const double* values, std::size_t count) {
  double least = infinity;
  for (std::size_t j = 0; j < count; ++j)
    least = std::min(least, values[j] > 0 ? values[j] : least);
  return least;
}

/// Turns rates into the probabilities of each jump, and their sum into `exit`. Returns the least
/// probability.
double normalise(double* rates, std::size_t count, double& exit) {
  exit = static_cast<double>(std::accumulate(rates, rates + count, 0.0L));
  const bool in_range = exit >= least_normal && exit < infinity;
  if (!in_range) exit = std::max(least_normal, exit);
  const double least = least_positive(rates, count) / exit;
  for (std::size_t j = 0; j < count; ++j) rates[j] /= exit;
  return in_range && least > 2 * least_normal ? least : 0;
}

/// The wider types have the range to hold any product, so their least probability is of no concern.
template <class Real>
double normalise(Real* rates, std::size_t count, Real& exit) {
  exit = std::accumulate(rates, rates + count, Real{});
  for (std::size_t j = 0; j < count; ++j) rates[j] = rates[j] / exit;
  return 1;
}

}  // namespace

template <class Real>
FrontBlock<Real>::FrontBlock(std::size_t size, bool has_exits)
    : size_(size),
      columns_(has_exits ? size + 1 : size),
      stride_(std::is_same_v<Real, double> ? (block_count(size, widest_vector) + 1) * widest_vector
                                           : columns_),
      values_(size * stride_) {
  std::ranges::fill(values_, Real{});
}

template <class Real>
bool FrontBlock<Real>::eliminate(std::size_t pivots, const Context& context) {
  bool in_range = true;
  for (std::size_t begin = 0; begin < pivots; begin += pivots_in_a_panel) {
    if (size_ > pivots_in_a_panel) context.check_time();
    const std::size_t end = std::min(pivots, begin + pivots_in_a_panel);
    const double least_probability = factor_panel(begin, end);
    const double least_rate = reduce_blocks(
        size_ - begin, rows_in_a_task, infinity,
        [&](std::size_t first, std::size_t last) {
          return update_rows(begin + first, begin + last, begin, end);
        },
        [](double a, double b) { return std::min(a, b); });
    in_range = in_range && least_probability * least_rate > 2 * least_normal;
  }
  return in_range;
}

template <class Real>
double FrontBlock<Real>::factor_panel(std::size_t begin, std::size_t end) {
  const FlushToZero flush;
  double least = infinity;
  run_vectorised([&]<std::size_t>() {
    for (std::size_t i = begin; i < end; ++i) {
      Real* row = (*this)[i];
      for (std::size_t k = begin; k < i; ++k) {
        add_multiple(row + k + 1, row[k], (*this)[k] + k + 1, columns_ - k - 1);
      }
      least = std::min(least, normalise(row + i + 1, columns_ - i - 1, row[i]));
    }
  });
  return least;
}

template <class Real>
double FrontBlock<Real>::update_rows(std::size_t first, std::size_t last, std::size_t begin,
                                     std::size_t end) {
  constexpr bool in_doubles = std::is_same_v<Real, double>;
  const FlushToZero flush;
  double least = in_doubles ? infinity : 1;  // NOLINT(misc-const-correctness): doubles change it
  const std::size_t first_below = std::max(first, end);
  // In doubles this loop covers only the panel's own columns, and the tiles do the rest.
  const std::size_t columns = in_doubles ? end : columns_;
  run_vectorised([&]<std::size_t>() {
    for (std::size_t k = begin; k < end; ++k) {
      for (std::size_t i = first_below; i < last; ++i) {
        add_multiple((*this)[i] + k + 1, (*this)[i][k], (*this)[k] + k + 1, columns - k - 1);
      }
    }
    if constexpr (in_doubles) {
      for (std::size_t i = first; i < last; ++i) {
        least = std::min(least, least_positive((*this)[i] + begin, std::min(i, end) - begin));
      }
      if (first_below >= last) return;
      double* below = (*this)[first_below];
      TileProduct{below + begin, stride_, 1, (*this)[begin] + end, below + end, stride_}.add(
          last - first_below, end - begin, columns_ - end);
    }
  });
  return least;
}

template class FrontBlock<double>;
template class FrontBlock<long double>;
template class FrontBlock<WideLongDouble>;

}  // namespace sojourn
