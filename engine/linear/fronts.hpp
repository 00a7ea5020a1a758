// The symbolic half of multifrontal elimination (Liu, "The multifrontal method for sparse matrix
// solution"). States are named by their position in the order of elimination.
#pragma once

#include <vector>

#include "engine/chain/sparse_generator.hpp"

namespace sojourn {

/// An order of elimination, and roughly what it costs.
struct Ordering {
  /// The state at each position.
  std::vector<StateIndex> states;
  /// The number of entries in one triangle of the factors.
  double entries = 0;
  double multiplications = 0;
  double largest_front = 0;

  /// Each entry that is kept takes the bytes of a rate, or `bytes_for_an_entry` if that is more.
  double bytes_needed(std::size_t bytes_for_a_rate, std::size_t bytes_for_an_entry = 0) const;
};

/// Orders the states by approximate minimum degree. Throws std::bad_alloc if memory runs out.
Ordering sparse_ordering(const SparseGenerator& generator);
double bytes_to_order(double states, double transitions);

/// Keeps the natural order, at the cost of a full matrix.
Ordering dense_ordering(std::size_t states);

/// Consecutive states that are eliminated together in one dense block.
struct Front {
  StateIndex first = 0;
  StateIndex pivots = 0;
  /// The later states whose rates this changes, ascending.
  std::vector<StateIndex> boundary;
  /// The earlier fronts whose boundaries lie within this one.
  std::vector<StateIndex> children;

  std::size_t size() const { return pivots + boundary.size(); }
  /// The row of a pivot or of a state of the boundary.
  std::size_t row_of(StateIndex position) const;
};

struct FrontTree {
  std::vector<StateIndex> state_at;
  std::vector<StateIndex> position_of;
  /// Every front comes straight after its descendants.
  std::vector<Front> fronts;
};

/// `inflows` is the transpose of `generator`, whose graph need not be connected.
FrontTree grow_fronts(const SparseGenerator& generator, const SparseGenerator& inflows,
                      const Ordering& ordering);

FrontTree single_front(std::size_t states);

}  // namespace sojourn
