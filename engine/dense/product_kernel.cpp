#include "engine/dense/product_kernel.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "engine/core/large_array.hpp"
#include "engine/core/parallel.hpp"
#include "engine/dense/tile_product.hpp"

namespace sojourn {
namespace {

// A panel is as wide as the widest tile, and a slab of it, 32 KiB, stays in the first cache.
constexpr std::size_t panel_columns = 32;
constexpr std::size_t slab_depth = 128;
constexpr std::size_t rows_in_a_task = 16 * tile_rows;

/// The inner indices outside which a strip of a factor is zero.
struct Band {
  std::size_t begin = 0;
  std::size_t end = 0;

  bool empty() const { return begin >= end; }
  Band within(const Band& other) const {
    return {std::max(begin, other.begin), std::min(end, other.end)};
  }
};

/// A factor cut into strips of `Lanes` rows or columns. Each strip is contiguous, by inner index.
template <std::size_t Lanes>
struct Strips {
  Strips(std::size_t count, std::size_t depth)
      : inner(depth), entries(count * depth * Lanes), bands(count) {}

  const double* strip(std::size_t index) const { return entries.data() + index * inner * Lanes; }

  /// Pads with zeros from lane `used` on.
  void fill(std::size_t index, const double* source, std::size_t used, std::size_t lane_stride,
            std::size_t inner_stride) {
    double* out = entries.data() + index * inner * Lanes;
    for (std::size_t k = 0; k < inner; ++k) {
      for (std::size_t lane = 0; lane < Lanes; ++lane) {
        out[k * Lanes + lane] = lane < used ? source[lane * lane_stride + k * inner_stride] : 0;
      }
    }
    std::size_t first = 0;
    std::size_t last = inner * Lanes;
    while (first < last && out[first] == 0) ++first;
    while (first < last && out[last - 1] == 0) --last;
    bands[index] = {first / Lanes, block_count(last, Lanes)};
  }

  std::size_t inner;
  LargeArray<double> entries;
  std::vector<Band> bands;
};

using Block = std::array<double, rows_in_a_task * panel_columns>;

void add_panel(const Strips<tile_rows>& left, const double* panel, Band panel_band, Block& block) {
  for (std::size_t k = panel_band.begin; k < panel_band.end; k += slab_depth) {
    const Band slab = panel_band.within({k, k + slab_depth});
    for (std::size_t s = 0; s < left.bands.size(); ++s) {
      const auto [begin, end] = slab.within(left.bands[s]);
      if (begin >= end) continue;
      const TileProduct tile{left.strip(s) + begin * tile_rows,
                             1,
                             tile_rows,
                             panel + begin * panel_columns,
                             block.data() + s * tile_rows * panel_columns,
                             panel_columns};
      tile.add(tile_rows, end - begin, panel_columns);
    }
  }
}

}  // namespace

void add_dense_product(const double* a, const double* b, double* c, std::size_t rows,
                       std::size_t inner, std::size_t columns) {
  Strips<panel_columns> right(block_count(columns, panel_columns), inner);
  for_each_block(columns, panel_columns, [&](std::size_t begin, std::size_t end) {
    right.fill(begin / panel_columns, b + begin, end - begin, 1, columns);
  });
  for_each_block(rows, rows_in_a_task, [&](std::size_t begin, std::size_t end) {
    Strips<tile_rows> left(block_count(end - begin, tile_rows), inner);
    for (std::size_t row = begin; row < end; row += tile_rows) {
      left.fill((row - begin) / tile_rows, a + row * inner, end - row, inner, 1);
    }
    for (std::size_t column = 0; column < columns; column += panel_columns) {
      const std::size_t panel = column / panel_columns;
      const auto meets = [&](const Band& band) { return !band.within(right.bands[panel]).empty(); };
      if (std::ranges::none_of(left.bands, meets)) continue;
      alignas(64) Block block{};
      add_panel(left, right.strip(panel), right.bands[panel], block);
      const std::size_t used = std::min(panel_columns, columns - column);
      for (std::size_t row = begin; row < end; ++row) {
        for (std::size_t j = 0; j < used; ++j) {
          c[row * columns + column + j] += block[(row - begin) * panel_columns + j];
        }
      }
    }
  });
}

}  // namespace sojourn
