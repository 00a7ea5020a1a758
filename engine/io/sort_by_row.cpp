// A counting sort in two steps, first into bands of rows and then within each band. In one step,
// every entry of a shuffled file would miss the cache.
#include "engine/io/sort_by_row.hpp"

#include <bit>
#include <numeric>
#include <span>
#include <utility>

#include "engine/core/large_array.hpp"
#include "engine/core/parallel.hpp"

namespace sojourn::io {
namespace {

/// Where the entries go when they are sorted by band alone.
class Bands {
 public:
  Bands(std::size_t states, std::span<const StateIndex> rows)
      : rows_(rows),
        shift_(static_cast<unsigned>(std::bit_width(states / most_bands))),
        starts_(block_count(states, rows_in_each()) + 1),
        places_(block_count(rows.size(), piece), std::vector<std::size_t>(count())) {
    for_each_block(rows.size(), piece, [&](std::size_t begin, std::size_t end) {
      std::vector<std::size_t>& counts = places_[begin / piece];
      for (std::size_t k = begin; k < end; ++k) ++counts[rows[k] >> shift_];
    });
    std::size_t place = 0;
    for (std::size_t band = 0; band < count(); ++band) {
      for (std::vector<std::size_t>& places : places_) place += std::exchange(places[band], place);
      starts_[band + 1] = place;
    }
  }

  std::size_t rows_in_each() const { return std::size_t{1} << shift_; }
  std::size_t count() const { return starts_.size() - 1; }
  std::size_t start_of(std::size_t band) const { return starts_[band]; }

  template <class Value>
  std::span<Value> part_of(std::vector<Value>& items, std::size_t band) const {
    return std::span(items).subspan(starts_[band], starts_[band + 1] - starts_[band]);
  }

  template <class Value>
  std::vector<Value> sorted(const std::vector<Value>& items) const {
    std::vector<Value> result;
    reserve_large(result, items.size());
    result.resize(items.size());
    for_each_block(items.size(), piece, [&](std::size_t begin, std::size_t end) {
      std::vector<std::size_t> next = places_[begin / piece];
      for (std::size_t k = begin; k < end; ++k) result[next[rows_[k] >> shift_]++] = items[k];
    });
    return result;
  }

 private:
  static constexpr std::size_t most_bands = 512;
  static constexpr std::size_t piece = std::size_t{1} << 18U;

  std::span<const StateIndex> rows_;
  unsigned shift_;
  std::vector<std::size_t> starts_;
  /// For each piece of the entries, where its first one of each band goes.
  std::vector<std::vector<std::size_t>> places_;
};

/// `next` has the place of each row's first item, and its size is the power of two that a band has.
template <class Value>
void sort_band(std::span<Value> items, std::span<const StateIndex> rows,
               std::vector<std::size_t> next) {
  const std::vector<Value> unsorted(items.begin(), items.end());
  const std::size_t within_band = next.size() - 1;
  for (std::size_t k = 0; k < rows.size(); ++k) items[next[rows[k] & within_band]++] = unsorted[k];
}

}  // namespace

std::vector<std::size_t> sort_by_row(std::size_t states, std::vector<StateIndex> rows,
                                     std::vector<StateIndex>& columns,
                                     std::vector<double>& values) {
  const Bands bands(states, rows);
  columns = bands.sorted(columns);
  values = bands.sorted(values);
  rows = bands.sorted(rows);
  std::vector<std::size_t> row_starts(states + 1, values.size());
  for_each_block(states, bands.rows_in_each(), [&](std::size_t first, std::size_t end) {
    const std::size_t band = first / bands.rows_in_each();
    const std::span<const StateIndex> own_rows = bands.part_of(rows, band);
    std::vector<std::size_t> places(bands.rows_in_each());
    for (const StateIndex row : own_rows) ++places[row - first];
    std::exclusive_scan(places.begin(), places.end(), places.begin(), std::size_t{0});
    for (std::size_t row = first; row < end; ++row) {
      row_starts[row] = bands.start_of(band) + places[row - first];
    }
    sort_band(bands.part_of(columns, band), own_rows, places);
    sort_band(bands.part_of(values, band), own_rows, places);
  });
  return row_starts;
}

}  // namespace sojourn::io
