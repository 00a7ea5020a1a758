#include "engine/linear/single_passes.hpp"

#include "engine/core/vector_width.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/linear/single_passes.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sojourn::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
constexpr std::size_t lanes = 16;
constexpr std::size_t sums = PassTotals().sums.size();
constexpr std::size_t totals = sums + PassTotals().maxima.size();

/// The shadow residual is noise, hashed from the state's number; bicgstab.cpp has the reason.
template <class Tag>
HWY_INLINE hn::Vec<Tag> shadow_at(Tag tag, std::size_t i) {
  const hn::RebindToUnsigned<Tag> words;
  auto bits = (hn::Iota(words, 1) + hn::Set(words, static_cast<std::uint32_t>(i))) *
              hn::Set(words, 0x9E3779B9U);
  bits = hn::Xor(bits, hn::ShiftRight<15>(bits)) * hn::Set(words, 0x85EBCA6BU);
  return hn::ConvertTo(tag, hn::BitCast(hn::RebindToSigned<Tag>(), bits)) * hn::Set(tag, 0x1p-31F);
}

/// Does the pass for one vector of states from i on. `total` has the sums, and then the maxima.
template <Pass Kind, class Tag>
HWY_INLINE void pass_at(Tag tag, const SinglePasses& x, std::size_t i,
                        std::array<hn::Vec<Tag>, totals>& total) {
  const auto w = hn::LoadU(tag, x.w + i);
  auto t = hn::LoadU(tag, x.t + i);
  auto r = hn::LoadU(tag, x.r + i);
  if constexpr (Kind == Pass::imbalance) {
    total[sums - 1] += r * hn::LoadU(tag, x.retained + i);
  } else if constexpr (Kind == Pass::finish_first || Kind == Pass::finish_second) {
    float* const place = (Kind == Pass::finish_first ? x.v : x.s) + i;
    const auto product = hn::LoadU(tag, place) + t;
    hn::StoreU(product, tag, place);
    total[Kind == Pass::finish_first ? 0 : 3] += shadow_at(tag, i) * (product * w);
    total[sums - 1] += product * hn::LoadU(tag, x.retained + i);
    if constexpr (Kind == Pass::finish_second) {
      total[0] += (product * w) * (r * w);
      total[1] += (product * w) * (product * w);
      total[2] += (r * w) * (r * w);
    }
  } else {
    auto u = hn::LoadU(tag, x.u + i);
    const auto length = hn::Set(tag, Kind == Pass::half_step ? x.alpha : x.omega);
    if constexpr (Kind != Pass::start) {
      u += length * t;
      r -= length * hn::LoadU(tag, (Kind == Pass::half_step ? x.v : x.s) + i);
      hn::StoreU(u, tag, x.u + i);
      hn::StoreU(r, tag, x.r + i);
    }
    t = r;
    if constexpr (Kind == Pass::whole_step) {
      t += hn::Set(tag, x.beta) * (hn::LoadU(tag, x.d + i) - length * hn::LoadU(tag, x.v + i));
    }
    hn::StoreU(t, tag, x.t + i);
    if constexpr (Kind != Pass::half_step) hn::StoreU(t, tag, x.d + i);
    total[0] += shadow_at(tag, i) * (r * w);
    total[sums] = hn::Max(total[sums], hn::Abs(r * w));
    total[sums + 1] = hn::Max(total[sums + 1], hn::Abs(u * w));
  }
}

using LaneTotals = std::array<std::array<float, lanes>, totals>;

/// Does the pass from `begin` to `end`, and deals its terms out to the first `Lanes` lanes in turn.
template <Pass Kind, std::size_t Lanes>
HWY_INLINE void pass_in_lanes(const SinglePasses& x, std::size_t begin, std::size_t end,
                              LaneTotals& in_lanes) {
  constexpr hn::CappedTag<float, Lanes> tag;
  constexpr std::size_t width = hn::MaxLanes(tag);
  std::array<std::array<hn::Vec<decltype(tag)>, totals>, Lanes / width> total;
  for (std::size_t n = 0; n < total.size(); ++n) {
    for (std::size_t k = 0; k < totals; ++k) total[n][k] = hn::LoadU(tag, &in_lanes[k][n * width]);
  }
  for (std::size_t i = begin; i < end; i += Lanes) {
    HWY_UNROLL(4)
    for (std::size_t n = 0; n < total.size(); ++n) pass_at<Kind>(tag, x, i + n * width, total[n]);
  }
  for (std::size_t n = 0; n < total.size(); ++n) {
    for (std::size_t k = 0; k < totals; ++k) hn::StoreU(total[n][k], tag, &in_lanes[k][n * width]);
  }
}

/// The vectors come by value, so that the compiler knows that no store changes their addresses.
template <Pass Kind>
PassTotals run_pass(SinglePasses x, std::size_t begin, std::size_t end) {
  LaneTotals in_lanes{};
  const std::size_t rest = end - (end - begin) % lanes;
  pass_in_lanes<Kind, lanes>(x, begin, rest, in_lanes);
  pass_in_lanes<Kind, 1>(x, rest, end, in_lanes);
  PassTotals all;
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    for (std::size_t k = 0; k < sums; ++k) all.sums[k] += in_lanes[k][lane];
    for (std::size_t k = sums; k < totals; ++k) {
      all.maxima[k - sums] = std::max<double>(all.maxima[k - sums], in_lanes[k][lane]);
    }
  }
  return all;
}

}  // namespace
}  // namespace sojourn::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
sojourn::PassTotals sojourn::SinglePasses::run(Pass pass, std::size_t begin,
                                               std::size_t end) const {
  const std::array kernels{SOJOURN_DISPATCH(run_pass<Pass::imbalance>),
                           SOJOURN_DISPATCH(run_pass<Pass::start>),
                           SOJOURN_DISPATCH(run_pass<Pass::finish_first>),
                           SOJOURN_DISPATCH(run_pass<Pass::half_step>),
                           SOJOURN_DISPATCH(run_pass<Pass::finish_second>),
                           SOJOURN_DISPATCH(run_pass<Pass::whole_step>)};
  // Single precision is enough only for short sums, so each lane takes 256 terms at a time.
  constexpr std::size_t stretch = 4096;
  PassTotals all;
  for (; begin < end; begin += stretch) {
    all = all +
          kernels.at(static_cast<std::size_t>(pass))(*this, begin, std::min(end, begin + stretch));
  }
  return all;
}
#endif
