// A flow as the source of the paper's equivalent capacity.
//
// A flow whose rate has two levels is a steady part plus an on-off source, which has the capacity
// of the paper's equation 14. A fluid has no packets, so both rates are raised by 1 / (1 - z V),
// with V = E[L] (I + scv of L) / 2 and I = 1. That is the exact decay rate z for exponential
// lengths. Any other flow has only a steady part, and I is the index of dispersion of its counts.
#pragma once

#include "models/multiplexer/link.hpp"
#include "models/packet_network/network.hpp"

namespace sojourn::packet_network {

class EquivalentSource {
 public:
  explicit EquivalentSource(const Flow& flow);

  /// The bit rate at which the tail of its queue, in bits, falls at this rate. It may be infinite.
  double capacity(double decay_rate) const;

 private:
  double steady_bit_rate_;
  /// It has one source, or none.
  multiplexer::Link on_off_;
  /// This is the V above.
  double granularity_;
};

}  // namespace sojourn::packet_network
