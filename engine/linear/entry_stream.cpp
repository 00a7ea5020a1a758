#include "engine/linear/entry_stream.hpp"

#include <algorithm>

namespace sojourn {

void EntryStream::close_block(std::size_t source) {
  const std::size_t begin = blocks_.empty() ? look_ahead : blocks_.back().end;
  if (begin == end_) return;
  const std::size_t base = source - source % sources_in_a_block;
  const auto source_of = [&](std::size_t k) {
    return base + static_cast<std::size_t>(sources_[k]);
  };
  blocks_.push_back({source_of(end_ - 1), source_of(begin), begin, end_});
}

template <std::ptrdiff_t Stride>
void EntryStream::push(const Block& block, const float* values, float* sums) const {
  constexpr std::ptrdiff_t in_a_cache_line = 8;
  // Where a distribution lies on a small part of the states, most of its corrections underflow to
  // 0.
  if (std::all_of(values + block.lowest_source, values + block.highest_source + 1,
                  [](float value) { return value == 0; })) {
    return;
  }
  const float* const own = values + block.base();
  const std::size_t first = Stride > 0 ? block.begin : block.end - 1;
  const Entry* entry = entries_.data() + first;
  const Place* source = sources_.data() + first;
  const auto add = [&](std::ptrdiff_t k) {
    sums[entry[k].target] += entry[k].probability * own[static_cast<std::size_t>(source[k])];
  };
  auto left = static_cast<std::ptrdiff_t>(block.end - block.begin);
  for (; left >= in_a_cache_line; left -= in_a_cache_line) {
    __builtin_prefetch(entry + Stride * std::ptrdiff_t{look_ahead});
    for (std::ptrdiff_t k = 0; k < in_a_cache_line; ++k) add(Stride * k);
    entry += Stride * in_a_cache_line;
    source += Stride * in_a_cache_line;
  }
  for (std::ptrdiff_t k = 0; k < left; ++k) add(Stride * k);
}

void EntryStream::rescale(const double* factors) {
  for (const Block& block : blocks_) {
    for (std::size_t k = block.begin; k < block.end; ++k) {
      const std::size_t source = block.base() + static_cast<std::size_t>(sources_[k]);
      auto& [target, probability] = entries_[k];
      probability = static_cast<float>(probability * (factors[target] / factors[source]));
    }
  }
}

void EntryStream::push_downward(const float* values, float* sums) const {
  for (const Block& block : blocks_) push<1>(block, values, sums);
}

void EntryStream::push_upward(const float* values, float* sums) const {
  for (std::size_t b = blocks_.size(); b-- > 0;) push<-1>(blocks_[b], values, sums);
}

}  // namespace sojourn
