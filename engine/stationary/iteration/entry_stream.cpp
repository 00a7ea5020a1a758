#include "engine/stationary/iteration/entry_stream.hpp"

namespace sojourn::stationary {
namespace {

constexpr std::size_t sources_in_a_block = 256;
constexpr std::size_t entries_in_a_cache_line = 8;
constexpr std::size_t look_ahead = 256;

}  // namespace

EntryStream::EntryStream(const FlowOperator& flows, FlowOperator::Part part, Direction direction) {
  const SparseGenerator& generator = *flows.chain().stored();
  // Room that is never written takes no memory.
  const StateIndex* end = std::to_address(generator.targets(part.end - 1).end());
  const auto room = static_cast<std::size_t>(end - generator.targets(part.begin).data());
  entries_.resize(room + look_ahead);
  sources_.resize(room + 1);
  Entry* const entries = entries_.data();
  std::uint8_t* const sources = sources_.data();

  const bool forward = direction == Direction::forward;
  const std::size_t blocks = block_count(part.end - part.begin, sources_in_a_block);
  std::size_t size = 0;
  for (std::size_t b = 0; b < blocks; ++b) {
    const std::size_t lowest = part.begin + (forward ? b : blocks - 1 - b) * sources_in_a_block;
    const std::size_t count = std::min(sources_in_a_block, part.end - lowest);
    for (std::size_t i = 0; i < count; ++i) {
      const std::size_t source = lowest + (forward ? i : count - 1 - i);
      const FlowOperator::Part ahead =
          forward ? FlowOperator::Part{source, part.end} : FlowOperator::Part{part.begin, source};
      const ChainRow row{generator.targets(source), generator.rates(source)};
      const double mean_stay = 1 / flows.exit_rates()[source];
      // An entry that is not wanted is overwritten, for a branch would be mispredicted.
      for (std::size_t k = 0; k < row.size(); ++k) {
        entries[size] = {row.targets[k], static_cast<float>(row.rates[k] * mean_stay)};
        sources[size] = static_cast<std::uint8_t>(source - lowest);
        size += ahead.holds(row.targets[k]) ? 1 : 0;
      }
    }
    blocks_.push_back({lowest, size});
  }
}

void EntryStream::push(const float* values, float* sums) const {
  const Entry* entry = entries_.data();
  const std::uint8_t* source = sources_.data();
  for (const Block& block : blocks_) {
    const float* const own = values + block.lowest_source;
    const Entry* const end = entries_.data() + block.end;
    for (; entry + entries_in_a_cache_line <= end;
         entry += entries_in_a_cache_line, source += entries_in_a_cache_line) {
      __builtin_prefetch(entry + look_ahead);
      for (std::size_t k = 0; k < entries_in_a_cache_line; ++k) {
        sums[entry[k].target] += entry[k].chance * own[source[k]];
      }
    }
    for (; entry != end; ++entry, ++source) sums[entry->target] += entry->chance * own[*source];
  }
}

}  // namespace sojourn::stationary
