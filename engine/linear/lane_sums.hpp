// Sums and maxima over a pass in single precision. They run in the same number of lanes on every
// processor, so that their digits are the same.
#pragma once

#include <array>

#include "engine/core/vector_width.hpp"
#include "engine/linear/sparse_operator.hpp"

namespace sojourn {

template <class Real, std::size_t Sums, std::size_t Maxima>
struct SumsAndMaxima {
  std::array<Real, Sums> sums{};
  std::array<Real, Maxima> maxima{};

  SumsAndMaxima operator+(SumsAndMaxima other) const {
    for (std::size_t k = 0; k != Sums; ++k) other.sums[k] += sums[k];
    for (std::size_t k = 0; k != Maxima; ++k)
      other.maxima[k] = std::max(maxima[k], other.maxima[k]);
    return other;
  }
};

/// What one state adds.
template <std::size_t Sums, std::size_t Maxima = 0>
using Terms = SumsAndMaxima<float, Sums, Maxima>;

template <std::size_t Sums, std::size_t Maxima = 0>
using Totals = SumsAndMaxima<double, Sums, Maxima>;

namespace detail {

template <std::size_t Sums, std::size_t Maxima>
class Lanes {
 public:
  static constexpr std::size_t count = 16;

  explicit Lanes(const Terms<Sums, Maxima>& /*kind*/) {}

  void add(std::size_t lane, const Terms<Sums, Maxima>& terms) {
#pragma GCC unroll 8
    for (std::size_t k = 0; k != Sums; ++k) sums_[k][lane] += terms.sums[k];
#pragma GCC unroll 8
    for (std::size_t k = 0; k != Maxima; ++k) {
      float& largest = maxima_[k][lane];
      largest = largest > terms.maxima[k] ? largest : terms.maxima[k];
    }
  }

  Totals<Sums, Maxima> totals() const {
    Totals<Sums, Maxima> totals;
    for (std::size_t lane = 0; lane < count; ++lane) {
      for (std::size_t k = 0; k != Sums; ++k) totals.sums[k] += sums_[k][lane];
      for (std::size_t k = 0; k != Maxima; ++k) {
        totals.maxima[k] = std::max<double>(totals.maxima[k], maxima_[k][lane]);
      }
    }
    return totals;
  }

 private:
  std::array<std::array<float, count>, Sums> sums_{};
  std::array<std::array<float, count>, Maxima> maxima_{};
};

}  // namespace detail

/// `terms_of(i)` gives Terms, and must touch no other state's entries.
template <class TermsOf>
auto sum_in_lanes(SparseOperator::Part part, const TermsOf& terms_of) {
  const detail::Lanes empty{decltype(terms_of(0)){}};
  auto totals = empty.totals();
  run_vectorised([&]<std::size_t Width>() {
    const TermsOf own = terms_of;
    constexpr std::size_t count = decltype(empty)::count;
    // Single precision is enough for short sums only.
    constexpr std::size_t stretch = 256 * count;
    for (std::size_t begin = part.begin; begin < part.end; begin += stretch) {
      const std::size_t end = std::min(part.end, begin + stretch);
      auto lanes = empty;
      std::size_t i = begin;
      for (; i + count <= end; i += count) {
#pragma GCC ivdep
#pragma GCC unroll 1
        for (std::size_t lane = 0; lane < count; ++lane) lanes.add(lane, own(i + lane));
      }
      for (; i < end; ++i) lanes.add(0, own(i));
      totals = totals + lanes.totals();
    }
  });
  return totals;
}

}  // namespace sojourn
