// An incomplete elimination of one part of a chain's states, from the highest down. It works on the
// jump probabilities P, and keeps a new transition only if it is likely.
#pragma once

#include "engine/linear/entry_stream.hpp"
#include "engine/linear/sparse_operator.hpp"

namespace sojourn {

struct FactorOptions {
  /// The share of what is dropped that is taken off the pivot, as if it returned to its state
  /// (Axelsson and Lindskog, "On the eigenvalue distribution of a class of preconditioning
  /// methods"). Near 1 the sweeps lose little flow, and so carry it far; but they also inflate
  /// rough errors.
  float compensation = 0.5F;
  /// The new transitions allowed for each old one.
  double most_fill = 1;

  /// For a chain whose farthest state is `depth` jumps from its start, and whose factors have
  /// `spare_bytes` for each transition beyond the least that they need.
  static FactorOptions suited_to(std::size_t depth, double spare_bytes);
};

/// With every row divided by its pivot, I - P within the part is exactly
/// `visits` - `down` - `up` + `fill`, and nearly (I - `up`) (I - `down`).
struct IncompleteFactors {
  /// To lower states, and to higher ones.
  EntryStream down;
  EntryStream up;
  /// The new transitions, which the other two hold as well.
  EntryStream fill;
};

using Singles = LargeArray<float>;

/// What the factors hold for each state.
struct Diagonals {
  /// The inverse pivots.
  Singles visits;
  /// The share that a sweep down does not pass on.
  Singles retained;
};

/// Sets the part's entries of the `diagonals`.
IncompleteFactors factorise(const SparseOperator& flows, SparseOperator::Part part,
                            FactorOptions options, Diagonals& diagonals);

}  // namespace sojourn
