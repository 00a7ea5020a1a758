#pragma once

#include <span>
#include <vector>

#include "engine/chain/qbd.hpp"

namespace sojourn::qbd {

/// A proof that high levels are rare: exp(log_weights[phase] + rate * level) has a mean of at
/// most 1.
struct TailDecay {
  std::vector<double> log_weights;
  double rate = 0;

  bool is_proved() const { return rate > 0; }
};

/// Returns half the rate at which the level's variance grows at high levels.
double dispersion(const Qbd& chain, std::span<const double> drift_bias);

/// Searches the Lyapunov functions exp(tilt * drift_bias[phase] + rate * level) for the one that
/// shows soonest that a level has a probability below exp(-depth). `drift_bias` is that of
/// QuadraticTail.
TailDecay prove_tail_decay(const Qbd& chain, std::span<const double> drift_bias, double depth);

}  // namespace sojourn::qbd
