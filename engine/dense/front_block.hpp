#pragma once

#include "engine/core/large_array.hpp"
#include "engine/core/solve_options.hpp"

namespace sojourn {

/// The rates among the states of one front, as a dense block. `Real` is double or WideLongDouble.
template <class Real>
class FrontBlock {
 public:
  explicit FrontBlock(std::size_t size);

  Real* operator[](std::size_t row) { return values_.data() + row * stride_; }

  /// Takes the first `pivots` states out of the chain, sending on whatever entered them. Each then
  /// has its exit rate on the diagonal, and below that the rates into it, as they were when it
  /// went. The rest of the diagonal means nothing. Returns false if a number may have left the
  /// range of `Real`.
  bool eliminate(std::size_t pivots, const SolveOptions& options);

 private:
  /// Both return the least positive factor that they leave for the products, or 0 for a lost one.
  double factor_panel(std::size_t begin, std::size_t end);
  double update_rows(std::size_t first, std::size_t last, std::size_t begin, std::size_t end);

  std::size_t size_;
  /// Leaves room for a vector to run past the end of a row.
  std::size_t stride_;
  LargeArray<Real> values_;
};

}  // namespace sojourn
