#pragma once

#include <vector>

#include "engine/dense/front_block.hpp"
#include "engine/dense/row_matrix.hpp"

namespace sojourn {

/// The fundamental matrix N = (diag(exits) - Q)^-1 of a small absorbing chain, held as its GTH
/// factors in extended precision. Zero rates cost next to nothing.
class FundamentalMatrix {
 public:
  using Vector = std::vector<long double>;

  /// The diagonal of `rates` is ignored. Every state must lead to one with a positive exit rate.
  FundamentalMatrix(const RowMatrix& rates, const Vector& exits);
  /// The chain is absorbed at its next entry into `target`, to which every state must lead.
  static FundamentalMatrix entering(RowMatrix rates, std::size_t target);

  /// N r is the mean total reward from each start, if the states earn at the rates r.
  Vector gains(Vector rewards) const;
  /// N 1 is the mean time to absorption from each start.
  Vector lifetimes() const { return gains(Vector(factors_.size(), 1)); }
  /// `start` N is the mean time in each state, for a start with these weights.
  Vector times_from(Vector start) const;

  /// Bounds the relative error of all three, if their arguments are not negative and each rate
  /// holds that many roundings of a double.
  static double relative_error(std::size_t states, double roundings);

 private:
  FrontBlock<long double> factors_;
};

/// The stationary distribution of a chain in which every state leads to `recurrent`. Its entries
/// err by at most three times `FundamentalMatrix::relative_error`.
FundamentalMatrix::Vector small_chain_distribution(const RowMatrix& rates, std::size_t recurrent);

long double dot(const FundamentalMatrix::Vector& a, const FundamentalMatrix::Vector& b);
FundamentalMatrix::Vector times(const RowMatrix& matrix, const FundamentalMatrix::Vector& column);

}  // namespace sojourn
