#pragma once

#include "engine/analysis/qbd/tail_decay.hpp"

namespace sojourn::qbd {

/// Forecasts how the certificate's tail ratio falls as levels are added. It only guides the choice
/// of the top level; no bound rests on it.
///
/// It is apart from the general search for truncation levels, which solves one finite chain after
/// another. Here nothing is truncated: a running iteration is deepened in place, with its new
/// levels filled from the tail's formula, and the certificate bounds the error of that formula.
class DepthForecast {
 public:
  /// This first forecast uses the chain's moments alone, before anything is solved.
  explicit DepthForecast(const Qbd& chain);

  DepthForecast(const Qbd& chain, std::span<const double> drift_bias, const TailDecay& decay);

  /// How many levels to add to `top` for the ratio to fall by the factor exp(-log_fall).
  /// `gain_share` is the gain's share of the gain and the reward at the top together.
  double levels_to_add(std::size_t top, double log_fall, double gain_share = 1) const;

 private:
  /// The rate at which a falling level forgets the phase in which it started.
  double forgetting_ = 0;
  /// A level's rarity is exp(log_rarity_ + rarity_rate_ * level), where that is above 1.
  double rarity_rate_ = 0;
  double log_rarity_ = 0;
};

}  // namespace sojourn::qbd
