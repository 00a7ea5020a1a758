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

/// How fast the level spreads at high levels: half the growth rate of its variance.
double dispersion(const Qbd& chain, std::span<const double> lead);

/// Searches the Lyapunov functions exp(tilt * lead[phase] + rate * level) for the one that shows
/// soonest that a level has a probability below exp(-depth). `lead` is that of QuadraticTail.
TailDecay prove_tail_decay(const Qbd& chain, std::span<const double> lead, double depth);

}  // namespace sojourn::qbd
