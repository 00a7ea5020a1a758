#include "engine/dense/tile_product.hpp"

#include <array>

#include "engine/core/vector_width.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/dense/tile_product.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sojourn::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::ScalableTag<double> doubles;
constexpr std::size_t width = hn::MaxLanes(doubles);

template <std::size_t Rows, std::size_t Vectors>
HWY_INLINE void add_tile(const TileProduct& product, std::size_t row, std::size_t inner,
                         std::size_t column) {
  const auto [all_a, a_row_stride, a_column_stride, all_b, all_c, stride] = product;
  const double* a = all_a + row * a_row_stride;
  const double* b = all_b + column;
  double* c = all_c + row * stride + column;
  std::array<hn::Vec<decltype(doubles)>, Rows * Vectors> sums;
  HWY_UNROLL(16)
  for (std::size_t n = 0; n < Rows * Vectors; ++n) {
    sums[n] = hn::LoadU(doubles, c + n / Vectors * stride + n % Vectors * width);
  }
  for (std::size_t k = 0; k < inner; ++k, a += a_column_stride, b += stride) {
    HWY_UNROLL(16)
    for (std::size_t n = 0; n < Rows * Vectors; ++n) {
      sums[n] += hn::Set(doubles, a[n / Vectors * a_row_stride]) *
                 hn::LoadU(doubles, b + n % Vectors * width);
    }
  }
  HWY_UNROLL(16)
  for (std::size_t n = 0; n < Rows * Vectors; ++n) {
    hn::StoreU(sums[n], doubles, c + n / Vectors * stride + n % Vectors * width);
  }
}

template <std::size_t Vectors>
HWY_INLINE void add_strip(const TileProduct& product, std::size_t rows, std::size_t inner,
                          std::size_t column) {
  std::size_t row = 0;
  for (; row + tile_rows <= rows; row += tile_rows) {
    add_tile<tile_rows, Vectors>(product, row, inner, column);
  }
  for (; row < rows; ++row) add_tile<1, Vectors>(product, row, inner, column);
}

void add_tiles(const TileProduct& product, std::size_t rows, std::size_t inner,
               std::size_t columns) {
  // The sums take half of the registers, of which AVX-512 has 32 and the narrower targets 16.
  constexpr std::size_t vectors = width == widest_vector ? 4 : 2;
  std::size_t column = 0;
  for (; column + vectors * width <= columns; column += vectors * width) {
    add_strip<vectors>(product, rows, inner, column);
  }
  for (; column < columns; column += width) add_strip<1>(product, rows, inner, column);
}

}  // namespace
}  // namespace sojourn::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
void sojourn::TileProduct::add(std::size_t rows, std::size_t inner, std::size_t columns) const {
  SOJOURN_DISPATCH(add_tiles)(*this, rows, inner, columns);
}
#endif
