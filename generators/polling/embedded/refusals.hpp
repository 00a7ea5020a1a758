// The arrivals that the caps refuse during one cycle, with the backlog that they meet.
#pragma once

#include <vector>

#include "generators/lyapunov/packet_effect.hpp"
#include "generators/polling/embedded/lattice.hpp"
#include "models/polling/system.hpp"

namespace sojourn::polling {

/// Those that wait behind the gate, which the lattice does not count.
struct GatedPackets {
  std::size_t queue = 0;
  std::size_t packets = 0;
};

/// Sums over the states of a lattice, whose axes hold the queues that `order` lists.
class Refusals {
 public:
  /// The lattice and the effect must outlive this.
  Refusals(const Lattice& lattice, const System& system, const PacketEffect& effect,
           std::vector<std::size_t> order);

  /// For what leaves a phase of this rate, from which the duration has a mean time `residual` left.
  void add_phase(const Vector& leaving, double rate, double residual, GatedPackets gated);
  /// For the distribution just after a fixed time has acted on one axis.
  void add_fixed_time(const Vector& after, const Axis& axis, double time, GatedPackets gated);

  /// Each refused packet of the queue counts with the weight 1.
  const Backlog& at(std::size_t queue) const { return sums_[queue]; }

 private:
  struct AxisRates {
    /// By phase: the packets in a unit of time, and those promised just after one of them.
    std::vector<double> packets;
    std::vector<double> promised_after;
    /// By count: the share of the arriving packets that is refused.
    std::vector<double> refused_share;
  };

  /// `refused` has the mean packets that a state at the cap refuses, by phase.
  void add(const Vector& values, std::size_t axis, const std::vector<double>& refused,
           bool has_reached_the_cap, double residual, GatedPackets gated);

  const Lattice* lattice_;
  const PacketEffect* effect_;
  std::vector<std::size_t> order_;
  std::vector<AxisRates> rates_;
  std::vector<Backlog> sums_;
};

/// Sets the packets of `backlog` to those of the first state of a row.
void describe_row(const Lattice& lattice, const std::vector<std::size_t>& order,
                  const PacketEffect& effect, std::size_t row, Backlog& backlog);

}  // namespace sojourn::polling
