#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "engine/chain/sparse_generator.hpp"

namespace sojourn::transient {

/// The uniformised chain P = I + Q / rate. No entry is negative, so a step keeps the relative
/// accuracy of every probability, however small.
class JumpChain {
 public:
  /// `fastest` is the largest exit rate, and positive.
  JumpChain(const SparseGenerator& generator, double fastest);

  static double bytes_needed(const SparseGenerator& generator);

  double rate() const { return rate_; }
  long double mean_jumps(double time) const { return static_cast<long double>(rate_) * time; }

  /// next = distribution P, in parallel.
  void step(std::span<const double> distribution, std::span<double> next) const;

  /// The roundings that `steps` steps add to each probability, those in P included.
  double roundings(std::size_t steps) const {
    return static_cast<double>(steps) * roundings_in_a_step_;
  }
  /// A bound on the mass that underflow can cost them.
  double underflow(std::size_t steps) const;

 private:
  template <class Real>
  double inflow(std::span<const double> distribution, std::size_t state) const;

  double rate_;
  /// By columns: the entries of column j are the probabilities of a jump into j from elsewhere.
  std::vector<std::size_t> starts_;
  std::vector<StateIndex> sources_;
  std::vector<double> probabilities_;
  std::vector<double> stay_;
  double roundings_in_a_step_ = 0;
};

}  // namespace sojourn::transient
