#pragma once

#include <cstddef>
#include <vector>

namespace sojourn::transient {

/// The Poisson probabilities, wherever a double can hold them. They are built outwards from the
/// mode and then scaled, so exp(-mean) is never formed (Fox and Glynn, "Computing Poisson
/// Probabilities").
class PoissonWeights {
 public:
  static constexpr double largest_mean = 1e9;
  /// A bound on the probability outside [first, last], and on what leaving it out does to the
  /// scale.
  static constexpr double left_out = 1e-293;

  explicit PoissonWeights(long double mean);

  std::size_t first() const { return first_; }
  std::size_t last() const { return first_ + weights_.size() - 1; }
  /// For `count` from `first` to `last`.
  double operator[](std::size_t count) const { return weights_[count - first_]; }
  /// A bound on the probability of more than `count`, or of less than `first`.
  double beyond(std::size_t count) const { return tails_[count - first_] + left_out; }
  /// The roundings in each weight, with the effect of one in the mean.
  double roundings() const;

 private:
  std::size_t first_;
  std::vector<double> weights_;
  std::vector<double> tails_;
};

}  // namespace sojourn::transient
