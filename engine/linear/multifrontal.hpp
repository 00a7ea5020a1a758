// The numerical half of multifrontal elimination: GTH on each front of a tree, in parallel.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "engine/dense/front_block.hpp"
#include "engine/linear/factorization.hpp"
#include "engine/linear/fronts.hpp"

namespace sojourn {

/// The M-matrix diag(exits) - scale Q, for the Q of `generator`, whose transpose is `inflows`.
struct MMatrix {
  const SparseGenerator& generator;
  const SparseGenerator& inflows;
  /// Every state must lead to one with a positive exit rate. If there are no exits, the chain must
  /// be irreducible, and its last state is not eliminated.
  std::span<const double> exits;
  double scale = 1;
};

/// Eliminates the fronts, and calls `keep(f, block)` for each, from several threads, so that the
/// caller can store the factors that it needs. Returns false if a product may have underflowed.
/// `Real` is double or WideLongDouble. Throws LimitError.
template <class Real>
bool eliminate_fronts(const MMatrix& matrix, const FrontTree& tree, const Context& context,
                      const std::function<void(std::size_t, const FrontBlock<Real>&)>& keep);

/// A direct solver in doubles. It never subtracts, so for a right side of one sign every entry of
/// the solution is right in relative terms, unless something underflows. A library's LU would lose
/// a small exit rate beside a state's other rates, and all the slow dynamics with it.
class GthFactorization final : public Factorization {
 public:
  /// The matrix must have an exit rate for each state. No argument needs to outlive this. Throws
  /// LimitError, also if the matrix is singular or its pivots leave the range of a double.
  GthFactorization(const MMatrix& matrix, const FrontTree& tree, const Context& context);

  /// The factors take so many bytes for each entry of one triangle.
  static constexpr std::size_t bytes_for_an_entry = sizeof(StateIndex) + 2 * sizeof(double);

  void solve(Side side, std::span<double> b) const override;

 private:
  /// A step eliminates one state. Its entries lie from `begin` to `end`, one for each later state
  /// that it is joined to. Solving front by front instead took up to three times as long on chains
  /// of one or two dimensions, whose fronts are small and padded with zeros.
  struct Step {
    StateIndex state;
    double pivot;
    std::size_t begin;
    std::size_t end;
  };

  void keep(const FrontTree& tree, const Front& front, const FrontBlock<double>& block);

  std::vector<Step> steps_;
  /// An entry has the later state, and the rates to it and from it, each over the pivot.
  LargeArray<StateIndex> others_;
  LargeArray<double> outward_;
  LargeArray<double> inward_;
};

}  // namespace sojourn
