// What happens to a distribution in the course of one cycle: the services, the waiting, and all
// that the unlimited system would do otherwise.
#pragma once

#include <vector>

#include "generators/polling/embedded/fixed_time.hpp"
#include "generators/polling/embedded/refusals.hpp"

namespace sojourn::polling {

class CycleRecord {
 public:
  /// `order` lists the queues as the axes have them. The lattice and the effect must outlive this.
  CycleRecord(const Lattice& lattice, const System& system, const PacketEffect& effect,
              const std::vector<std::size_t>& order);

  /// Until `end_service`, so many more packets of the queue wait behind the gate.
  void begin_service(std::size_t queue, const Vector& values, std::size_t gated);
  void end_service() { gated_ = {}; }

  /// For what leaves a phase of this rate, from which the duration has a mean time `residual` left.
  void add_phase(const Vector& leaving, double rate, double residual);
  /// For the distributions before and after a fixed time has acted on its axis.
  void add_waiting_within(const FixedTime& time, const Vector& before);
  void add_refusals_within(const FixedTime& time, const Vector& after);
  /// For probability that is in the wrong states. Every entry counts, with no cancellation.
  void add_misplaced(const Vector& values);

  double services(std::size_t queue) const { return static_cast<double>(services_[queue]); }
  /// The integral of the queue's waiting packets over the cycle.
  double waiting(std::size_t queue) const { return static_cast<double>(waiting_[queue]); }
  /// Each refused or misplaced packet of the queue counts with the weight 1.
  const Backlog& refused(std::size_t queue) const { return refusals_.at(queue); }
  const Backlog& misplaced(std::size_t queue) const { return misplaced_[queue]; }
  double misplaced_probability() const { return misplaced_probability_; }

 private:
  /// Calls `use(row, mass, counts)` with each row's sum, and its sum weighted by the last count.
  template <class Use>
  void for_each_row(const Vector& values, const Use& use) const;
  double waiting_in(std::size_t axis, std::size_t row, double mass, double counts) const;

  const Lattice* lattice_;
  const PacketEffect* effect_;
  std::vector<std::size_t> order_;
  GatedPackets gated_;
  std::vector<long double> services_;
  std::vector<long double> waiting_;
  Refusals refusals_;
  std::vector<Backlog> misplaced_;
  double misplaced_probability_ = 0;
};

}  // namespace sojourn::polling
