// One cycle of the server, as an operator on the distribution of the queues. It is never stored.
#pragma once

#include <optional>
#include <vector>

#include "generators/caps.hpp"
#include "generators/polling/embedded/elapse.hpp"
#include "models/polling/system.hpp"

namespace sojourn::polling {

/// A fixed time moves each queue by itself, so that step commutes with all but the visit to that
/// queue. Each queue therefore gets all the fixed switch-overs of a cycle in one step, just before
/// its visit. The distribution is then the true one only for the queue that is being visited.
class Cycle {
 public:
  /// `order` lists the queues as the axes have them. A queue with a cap of 0 stands for one that is
  /// never empty, under 1-limited service. Throws LimitError.
  Cycle(const System& system, const Caps& caps, const std::vector<std::size_t>& order,
        const SolveOptions& options);
  Cycle(const Cycle&) = delete;
  Cycle& operator=(const Cycle&) = delete;
  ~Cycle() = default;

  const QueueLattice& lattice() const { return lattice_; }

  /// It adds to the `record` if there is one. Throws LimitError.
  void apply(const Vector& from, Vector& to, CycleRecord* record = nullptr);

 private:
  struct Stop {
    std::size_t queue;
    const Axis* axis;
    FixedTime fixed_switchovers;
    Elapse service;
    /// Empty if it is deterministic.
    std::optional<Elapse> switchover;
  };

  void serve(const Stop& stop, Vector& values, std::size_t gated, CycleRecord* record);
  void serve_one(const Stop& stop, const Vector& polled, Vector& left, CycleRecord* record);
  void serve_all(const Stop& stop, Vector& polled, Vector& left, CycleRecord* record);
  void serve_gated(const Stop& stop, const Vector& polled, Vector& left, CycleRecord* record);

  Discipline discipline_;
  const SolveOptions* options_;
  QueueLattice lattice_;
  Workspace workspace_;
  std::vector<Stop> stops_;
};

}  // namespace sojourn::polling
