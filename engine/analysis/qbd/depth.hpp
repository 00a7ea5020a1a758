#pragma once

#include "engine/analysis/qbd/poisson_equation.hpp"
#include "engine/analysis/qbd/tail_decay.hpp"

namespace sojourn::qbd {

/// Forecasts how the certificate's tail ratio falls as levels are added. It only guides the choice
/// of the depth; no bound rests on it.
class DepthForecast {
 public:
  /// From the chain's moments alone, before anything is solved.
  explicit DepthForecast(const Qbd& chain);

  DepthForecast(const Qbd& chain, std::span<const double> lead, const TailDecay& decay);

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
