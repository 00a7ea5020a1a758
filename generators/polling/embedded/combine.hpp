// The one kernel of the lattice's operators: a weighted sum of rows.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstring>
#include <span>

namespace sojourn::polling {

/// A row that starts `offset` entries from a base.
struct Term {
  std::ptrdiff_t offset;
  double weight;
};

namespace detail {

template <std::size_t Width, std::size_t Vectors>
void combine_strip(const double* base, std::span<const Term> terms, double* sum) {
  using Lanes [[gnu::vector_size(Width * sizeof(double))]] = double;
  struct Part {
    Lanes lanes;
  };
  std::array<Part, Vectors> parts{};
  for (const Term& term : terms) {
    for (std::size_t v = 0; v < Vectors; ++v) {
      Lanes values;
      std::memcpy(&values, base + term.offset + v * Width, sizeof values);
      parts[v].lanes += term.weight * values;
    }
  }
  for (std::size_t v = 0; v < Vectors; ++v) {
    std::memcpy(sum + v * Width, &parts[v].lanes, sizeof(Lanes));
  }
}

}  // namespace detail

/// Sets `length` entries of `sum`, which must overlap none of the rows.
template <std::size_t Width>
void combine(const double* base, std::span<const Term> terms, double* sum, std::size_t length) {
  if constexpr (Width > 1) {
    if (length < Width) return combine<Width / 2>(base, terms, sum, length);
  }
  constexpr std::size_t vectors = Width > 1 ? 4 : 1;
  std::size_t done = 0;
  for (; done + vectors * Width <= length; done += vectors * Width) {
    detail::combine_strip<Width, vectors>(base + done, terms, sum + done);
  }
  // The last vector may repeat entries, which is quicker than taking them one by one.
  for (; done < length; done += Width) {
    const std::size_t start = std::min(done, length - Width);
    detail::combine_strip<Width, 1>(base + start, terms, sum + start);
  }
}

}  // namespace sojourn::polling
