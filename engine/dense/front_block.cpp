#include "engine/dense/front_block.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <numeric>
#include <type_traits>

#include "engine/core/flush_to_zero.hpp"
#include "engine/core/parallel.hpp"
#include "engine/core/vector_width.hpp"
#include "engine/dense/wide_real.hpp"

namespace sojourn {
namespace {

constexpr std::size_t widest_vector = 8;
constexpr std::size_t pivots_in_a_panel = 48;
constexpr std::size_t rows_in_a_task = 64;
constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr double least_normal = std::numeric_limits<double>::min();

bool is_zero(double value) { return value == 0; }
bool is_zero(const WideLongDouble& value) { return value.is_zero(); }

template <class Real>
void add_multiple(Real* __restrict row, Real factor, const Real* __restrict other,
                  std::size_t begin, std::size_t end) {
  if (is_zero(factor)) return;
  for (std::size_t j = begin; j < end; ++j) row[j] += factor * other[j];
}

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

double normalise(WideLongDouble* rates, std::size_t count, WideLongDouble& exit) {
  exit = {};
  for (std::size_t j = 0; j < count; ++j) exit += rates[j];
  for (std::size_t j = 0; j < count; ++j) rates[j] = rates[j] / exit;
  return 1;
}

/// The products of a panel's columns with its rows, added to the block from `column` on.
struct PanelProduct {
  double* block;
  std::size_t stride;
  std::size_t begin;
  std::size_t end;

  /// One tile, held in registers. Each entry gets its terms in order, at any width.
  template <std::size_t Width, std::size_t Rows, std::size_t Vectors>
  void add_tile(std::size_t row, std::size_t column) const {
    using Vector [[gnu::vector_size(Width * sizeof(double))]] = double;
    struct Lanes {
      Vector value;
    };
    std::array<std::array<Lanes, Vectors>, Rows> sums;
    const auto at = [&](std::size_t i, std::size_t v) {
      return block + i * stride + column + v * Width;
    };
    const auto for_each_sum = [&](const auto& use) {
#pragma GCC unroll 16
      for (std::size_t n = 0; n < Rows * Vectors; ++n) {
        use(sums[n / Vectors][n % Vectors].value, row + n / Vectors, n % Vectors);
      }
    };
    for_each_sum([&](Vector& sum, auto i, auto v) { std::memcpy(&sum, at(i, v), sizeof sum); });
    for (std::size_t k = begin; k < end; ++k) {
      for_each_sum([&](Vector& sum, auto i, auto v) {
        Vector probabilities;
        std::memcpy(&probabilities, at(k, v), sizeof probabilities);
        sum += block[i * stride + k] * probabilities;
      });
    }
    for_each_sum([&](Vector& sum, auto i, auto v) { std::memcpy(at(i, v), &sum, sizeof sum); });
  }

  template <std::size_t Width, std::size_t Vectors>
  void add_strip(std::size_t first, std::size_t last, std::size_t column) const {
    constexpr std::size_t rows = 4;
    for (; first + rows <= last; first += rows) add_tile<Width, rows, Vectors>(first, column);
    for (; first < last; ++first) add_tile<Width, 1, Vectors>(first, column);
  }

  template <std::size_t Width>
  void add(std::size_t first, std::size_t last, std::size_t size) const {
    constexpr std::size_t vectors = Width == widest_vector ? 4 : 2;
    std::size_t column = end;
    for (; column + vectors * Width <= size; column += vectors * Width) {
      add_strip<Width, vectors>(first, last, column);
    }
    for (; column < size; column += Width) add_strip<Width, 1>(first, last, column);
  }
};

}  // namespace

template <class Real>
FrontBlock<Real>::FrontBlock(std::size_t size)
    : size_(size),
      stride_((block_count(size, widest_vector) + 1) * widest_vector),
      values_(size * stride_) {
  std::ranges::fill(values_, Real{});
}

template <class Real>
bool FrontBlock<Real>::eliminate(std::size_t pivots, const SolveOptions& options) {
  bool in_range = true;
  for (std::size_t begin = 0; begin < pivots; begin += pivots_in_a_panel) {
    if (size_ > pivots_in_a_panel) options.check_time();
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
      for (std::size_t k = begin; k < i; ++k) add_multiple(row, row[k], (*this)[k], k + 1, size_);
      least = std::min(least, normalise(row + i + 1, size_ - i - 1, row[i]));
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
  run_vectorised([&]<std::size_t Width>() {
    const std::size_t first_below = std::max(first, end);
    for (std::size_t k = begin; k < end; ++k) {
      for (std::size_t i = first_below; i < last; ++i) {
        add_multiple((*this)[i], (*this)[i][k], (*this)[k], k + 1, in_doubles ? end : size_);
      }
    }
    if constexpr (in_doubles) {
      for (std::size_t i = first; i < last; ++i) {
        least = std::min(least, least_positive((*this)[i] + begin, std::min(i, end) - begin));
      }
      PanelProduct{values_.data(), stride_, begin, end}.add<Width>(first_below, last, size_);
    }
  });
  return least;
}

template class FrontBlock<double>;
template class FrontBlock<WideLongDouble>;

}  // namespace sojourn
