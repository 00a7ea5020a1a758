#include "generators/polling/embedded/combine.hpp"

#include <algorithm>
#include <array>

#include "engine/core/vector_width.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "generators/polling/embedded/combine.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sojourn::polling::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

template <std::size_t Width, std::size_t Vectors>
HWY_INLINE void combine_strip(const double* base, std::span<const Term> terms, double* sum) {
  const hn::CappedTag<double, Width> doubles;
  std::array<hn::Vec<decltype(doubles)>, Vectors> parts;
  for (std::size_t v = 0; v < Vectors; ++v) parts[v] = hn::Zero(doubles);
  for (const Term& term : terms) {
    for (std::size_t v = 0; v < Vectors; ++v) {
      parts[v] +=
          hn::Set(doubles, term.weight) * hn::LoadU(doubles, base + term.offset + v * Width);
    }
  }
  for (std::size_t v = 0; v < Vectors; ++v) hn::StoreU(parts[v], doubles, sum + v * Width);
}

template <std::size_t Width = hn::MaxLanes(hn::ScalableTag<double>())>
void combine(const double* base, std::span<const Term> terms, double* sum, std::size_t length) {
  if constexpr (Width > 1) {
    if (length < Width) return combine<Width / 2>(base, terms, sum, length);
  }
  // Four independent sums hide the latency of an addition.
  constexpr std::size_t vectors = 4;
  std::size_t done = 0;
  for (; done + vectors * Width <= length; done += vectors * Width) {
    combine_strip<Width, vectors>(base + done, terms, sum + done);
  }
  // The last vector may repeat entries, which is quicker than taking them one by one.
  for (; done < length; done += Width) {
    const std::size_t start = std::min(done, length - Width);
    combine_strip<Width, 1>(base + start, terms, sum + start);
  }
}

}  // namespace
}  // namespace sojourn::polling::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
sojourn::polling::Combine sojourn::polling::combine_kernel() { return SOJOURN_DISPATCH(combine<>); }
#endif
