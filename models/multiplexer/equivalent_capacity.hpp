// The tail of an unlimited buffer falls like exp(-z content). These tie z to the capacity.
#pragma once

#include "models/multiplexer/link.hpp"

namespace sojourn::multiplexer {

/// The capacity at which the tail has the decay rate z > 0. It rises from the mean to the peak.
double equivalent_capacity(const Link& link, long double decay_rate);

/// The inverse of that. It is 0 up to the mean rate. The capacity must be below the peak rate.
long double decay_rate_at(const Link& link, double capacity);

/// The logarithm of an upper bound on both losses, from the martingale with that decay rate.
double log_loss_ceiling(const Link& link, double capacity);

}  // namespace sojourn::multiplexer
