// Sums over the life of a small chain that sooner or later leaves its states.
#pragma once

#include <cstddef>
#include <vector>

namespace sojourn {

/// Eliminates the states in extended precision and without subtraction (Grassmann, Taksar and
/// Heyman), so that every result is right in relative terms. Zero rates cost next to nothing.
class FundamentalMatrix {
 public:
  using Vector = std::vector<long double>;
  using Rates = std::vector<std::vector<double>>;

  /// The diagonal of `rates` is ignored. Every state must lead to one with a positive exit rate.
  FundamentalMatrix(const Rates& rates, Vector exits);
  /// The chain up to its next entry into `target`, to which every state must lead.
  static FundamentalMatrix entering(Rates rates, std::size_t target);

  /// From each start: the mean total gain, for rates of gain that are not negative.
  Vector gains(Vector rates_of_gain) const;
  /// From each start: the mean time until the exit.
  Vector lifetimes() const { return gains(Vector(pivots_.size(), 1)); }
  /// The mean time in each state, for a start with these weights.
  Vector times_from(Vector start) const;

  /// Bounds the relative error of all three, if each rate holds that many roundings of a double.
  static double relative_error(std::size_t states, double roundings);

 private:
  /// Left of the diagonal the rates into a state when it was eliminated, right of it those out.
  std::vector<Vector> rates_;
  Vector pivots_;
};

/// The stationary distribution of a chain in which every state leads to `recurrent`. Its entries
/// err by at most three times `FundamentalMatrix::relative_error`.
FundamentalMatrix::Vector small_chain_distribution(const FundamentalMatrix::Rates& rates,
                                                   std::size_t recurrent);

long double dot(const FundamentalMatrix::Vector& a, const FundamentalMatrix::Vector& b);
FundamentalMatrix::Vector times(const FundamentalMatrix::Rates& matrix,
                                const FundamentalMatrix::Vector& column);

}  // namespace sojourn
