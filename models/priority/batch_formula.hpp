// The waits when every class comes in Poisson batches of geometric size, whatever its service
// distribution. With the scv a_j of the gaps, and c_j = a_j for j < i and 1 for the rest,
//
//   W_i = h_i (a_i - 1) / (2 (1 - σ_i)) + Σ_j λ_j h_j² (b_j + c_j) / (2 (1 - σ_(i-1)) (1 - σ_i))
#pragma once

#include <vector>

#include "models/priority/port.hpp"

namespace sojourn::priority {

struct BatchWait {
  /// The scv that was assumed.
  double scv = 1;
  double wait = 0;
  /// 1 - σ_i.
  double free_share = 0;
};

/// Returns the wait of each class, given the scv of its gaps.
std::vector<BatchWait> batch_waits(const Port& port, const std::vector<double>& scvs);

/// The mean batch size at which a class with a `delay_target` just meets it. It may be below 1.
double burst_at_target(const PacketClass& packets, const BatchWait& formula);

/// The note of a `max_burst` that has no value for that reason.
inline constexpr const char* no_burst_note = "even single packets would miss the delay_target";

}  // namespace sojourn::priority
