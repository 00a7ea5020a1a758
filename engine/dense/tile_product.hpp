#pragma once

#include <cstddef>

namespace sojourn {

/// The kernel works on this many rows at once, with their sums held in registers.
inline constexpr std::size_t tile_rows = 4;
/// This many doubles fill the widest vector.
inline constexpr std::size_t widest_vector = 8;

/// The inner kernel of both the matrix product and the elimination: C += A B, on blocks that fit
/// the cache. Each entry of C gets its terms in order, so its digits are those of the plain loop.
struct TileProduct {
  /// A(i, k) is a[i * a_row_stride + k * a_column_stride].
  const double* a;
  std::size_t a_row_stride;
  std::size_t a_column_stride;
  /// The rows of B and those of C lie `stride` apart.
  const double* b;
  double* c;
  std::size_t stride;

  /// Up to `widest_vector - 1` entries beyond the last column are read in B and changed in C.
  void add(std::size_t rows, std::size_t inner, std::size_t columns) const;
};

}  // namespace sojourn
