#pragma once

#include <cmath>

#include "engine/core/large_array.hpp"
#include "engine/core/parallel.hpp"
#include "engine/core/rounding.hpp"

namespace sojourn {

/// A number for each state. It starts out unset.
using Vector = LargeArray<double>;

/// Calls `use(i)` for every i below `size`, in parallel.
template <class Use>
void for_each_entry(std::size_t size, const Use& use) {
  for_each_block(size, light_block, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) use(i);
  });
}

template <class Real>
LargeArray<Real> filled(std::size_t size, Real value) {
  LargeArray<Real> values(size);
  for_each_entry(size, [&](std::size_t i) { values[i] = value; });
  return values;
}

/// Adds up `term(i)` over every i below `size`.
template <class Term>
auto sum_entries(std::size_t size, const Term& term) {
  using Sum = decltype(term(size));
  return reduce_blocks(size, light_block, Sum{}, [&](std::size_t begin, std::size_t end) {
    Sum sum{};
    for (std::size_t i = begin; i < end; ++i) sum = sum + term(i);
    return sum;
  });
}

/// Lets `sum_entries` find the largest of some sizes. A NaN makes it infinite.
struct Largest {
  double size = 0;

  Largest operator+(Largest other) const { return {worse(size, other.size)}; }
};

inline double weighted_norm(const Vector& values, const Vector& weights) {
  const auto size = [&](std::size_t i) { return Largest{std::abs(values[i]) * weights[i]}; };
  return sum_entries(values.size(), size).size;
}

}  // namespace sojourn
