// What happens to a distribution in the course of one cycle: the services, the waiting, and all
// that the unlimited system would do otherwise.
#pragma once

#include <vector>

#include "generators/lyapunov/packet_effect.hpp"
#include "generators/polling/embedded/fixed_time.hpp"
#include "models/polling/system.hpp"

namespace sojourn::polling {

class CycleRecord {
 public:
  /// `order` lists the queues as the axes have them. The lattice and the effect must outlive this.
  CycleRecord(const QueueLattice& lattice, const System& system, const PacketEffect& effect,
              const std::vector<std::size_t>& order);

  /// Until `end_service`, so many more packets of the queue wait behind the gate.
  void begin_service(std::size_t queue, const Vector& values, std::size_t gated);
  void end_service() { gated_ = {}; }

  /// Records a phase of this rate, from the probability that leaves it. The duration then has a
  /// mean time `residual` left.
  void add_phase(const Vector& leaving, double rate, double residual);
  /// These record a fixed time, from the distributions before and after it has acted on its axis.
  void add_waiting_within(const FixedTime& time, const Vector& before);
  void add_refusals_within(const FixedTime& time, const Vector& after);
  /// Records probability that is in the wrong states. Every entry counts, with no cancellation.
  void add_misplaced(const Vector& values);

  double services(std::size_t queue) const { return static_cast<double>(services_[queue]); }
  /// The integral of the queue's waiting packets over the cycle.
  double waiting(std::size_t queue) const { return static_cast<double>(waiting_[queue]); }
  /// Each refused or misplaced packet of the queue counts with the weight 1.
  const Backlog& refused(std::size_t queue) const { return refused_[queue]; }
  const Backlog& misplaced(std::size_t queue) const { return misplaced_[queue]; }
  double misplaced_probability() const { return misplaced_probability_; }

 private:
  /// These packets wait behind the gate, where the lattice does not count them.
  struct GatedPackets {
    std::size_t queue = 0;
    std::size_t packets = 0;
  };

  struct AxisRates {
    /// These have, for each phase, the rate of packets and the packets promised just after one.
    std::vector<double> packets;
    std::vector<double> promised_after;
    /// This has, for each count, the share of the arriving packets that truncation refuses.
    std::vector<double> refused_share;
  };

  /// Calls `use(row, mass, counts)` with each row's sum, and its sum weighted by the last count.
  template <class Use>
  void for_each_row(const Vector& values, const Use& use) const;
  double waiting_in(std::size_t axis, std::size_t row, double mass, double counts) const;
  /// Sets the packets of `backlog` to those of the first state of a row.
  void describe_row(std::size_t row, Backlog& backlog) const;
  /// `refused` has the mean packets that a state at the truncation level refuses, by phase.
  void add_refusals(const Vector& values, std::size_t a, const std::vector<double>& refused,
                    bool is_full, double residual);

  const QueueLattice* lattice_;
  const PacketEffect* effect_;
  std::vector<std::size_t> order_;
  GatedPackets gated_;
  std::vector<long double> services_;
  std::vector<long double> waiting_;
  std::vector<AxisRates> rates_;
  std::vector<Backlog> refused_;
  std::vector<Backlog> misplaced_;
  double misplaced_probability_ = 0;
};

}  // namespace sojourn::polling
