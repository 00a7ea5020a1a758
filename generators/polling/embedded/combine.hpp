// The one kernel of the lattice's operators: a weighted sum of rows.
#pragma once

#include <cstddef>
#include <span>

namespace sojourn::polling {

/// A term is the row that starts `offset` entries from a base, times `weight`.
struct Term {
  std::ptrdiff_t offset;
  double weight;
};

/// Sets `length` entries of `sum`, which must overlap none of the rows, to the sum of the terms.
using Combine = void (*)(const double* base, std::span<const Term> terms, double* sum,
                         std::size_t length);

/// The kernel for the vector width in use. Rows can be short, so callers look it up only once.
Combine combine_kernel();

}  // namespace sojourn::polling
