// The tail of an unlimited buffer falls like exp(-z content). These tie z to the capacity.
#pragma once

#include <vector>

#include "models/multiplexer/link.hpp"

namespace sojourn::multiplexer {

/// The capacity at which the tail has the decay rate z > 0. It rises from the mean to the peak.
double equivalent_capacity(const Link& link, long double decay_rate);

/// The inverse of that. It is 0 up to the mean rate. The capacity must be below the peak rate.
long double decay_rate_at(const Link& link, double capacity);

/// exp(z content), times a factor for each active source, is a martingale. So from the content y in
/// state x, the buffer fills before it empties with a probability of at most
///
///     exp(-z (B - y)) (the product of x's factors) / (the least such product above the capacity).
struct Martingale {
  Martingale(const Link& link, double capacity);

  long double decay_rate;
  /// These are the logarithms of the factors, for one source of each of the link's classes.
  std::vector<long double> log_factors;
  /// This is at most the logarithm of that least product.
  long double log_floor = 0;
};

/// The logarithm of the upper bound on both losses that follows.
double log_loss_ceiling(const Link& link, double capacity);

}  // namespace sojourn::multiplexer
