// The dense kernel of elimination without subtraction (Grassmann, Taksar and Heyman, or GTH).
// It factors the M-matrix A = diag(exits) - Q as (S - L)(I - U). The diagonal S has each state's
// total rate when it is eliminated, L the rates into it then, and U the probabilities of its jumps.
// Each pivot is formed as a sum, so even the tiniest entry is right in relative terms.
#pragma once

#include "engine/core/context.hpp"
#include "engine/core/large_array.hpp"

namespace sojourn {

/// Adds `factor` times `count` entries of `row` to `sum`. A factor of 0 costs nothing.
template <class Value, class Real>
void add_multiple(Value* __restrict sum, Value factor, const Real* __restrict row,
                  std::size_t count) {
  if (factor == Value{}) return;
  for (std::size_t j = 0; j < count; ++j) sum[j] += factor * Value(row[j]);
}

/// The rates among the states of a front, as a dense block whose diagonal is ignored. `Real` is
/// double, long double or WideLongDouble.
template <class Real>
class FrontBlock {
 public:
  /// All rates start at 0. If the block `has_exits`, its column `size` holds them.
  FrontBlock(std::size_t size, bool has_exits);

  std::size_t size() const { return size_; }
  std::size_t columns() const { return columns_; }
  Real* operator[](std::size_t row) { return values_.data() + row * stride_; }
  const Real* operator[](std::size_t row) const { return values_.data() + row * stride_; }

  /// Eliminates the first `pivots` states. Their rows and columns then hold S, L and U, and the
  /// rest holds the rates of the censored chain. Returns false if a number may have left the range
  /// of `Real`. Throws LimitError.
  bool eliminate(std::size_t pivots, const Context& context);

 private:
  /// Both return the least positive factor that they leave for the products, or 0 for a lost one.
  double factor_panel(std::size_t begin, std::size_t end);
  double update_rows(std::size_t first, std::size_t last, std::size_t begin, std::size_t end);

  std::size_t size_;
  std::size_t columns_;
  /// In doubles the stride leaves room for a vector to run past the end of a row.
  std::size_t stride_;
  LargeArray<Real> values_;
};

}  // namespace sojourn
