// One cycle of the server, as the operator P - I on the distribution of the queues. It is never
// stored.
#pragma once

#include <optional>
#include <vector>

#include "engine/analysis/truncation/search.hpp"
#include "engine/linear/operator.hpp"
#include "generators/polling/embedded/elapse.hpp"
#include "models/polling/system.hpp"

namespace sojourn::polling {

/// A fixed time moves each queue by itself, so that step commutes with all but the visit to that
/// queue. Each queue therefore gets all the fixed switch-overs of a cycle in one step, just before
/// its visit. The distribution is then the true one only for the queue that is being visited.
class Cycle final : public Operator {
 public:
  /// `order` lists the queues as the axes have them. A queue with a truncation level of 0 stands
  /// for one that is never empty, under 1-limited service. Throws LimitError.
  Cycle(const System& system, const TruncationLevels& levels, const std::vector<std::size_t>& order,
        const SolveOptions& options);

  const QueueLattice& lattice() const { return lattice_; }

  /// Sets `to` = `from` P, and adds to the `record` if there is one. Throws LimitError.
  void apply(const Vector& from, Vector& to, CycleRecord* record = nullptr) const;
  void multiply_left(const Vector& x, double shift, Vector& y) const override;
  std::size_t applications() const { return applications_; }

 private:
  struct Stop {
    std::size_t queue;
    const Axis* axis;
    FixedTime fixed_switchovers;
    Elapse service;
    /// Empty if it is deterministic.
    std::optional<Elapse> switchover;
  };

  void serve(const Stop& stop, Vector& values, std::size_t gated, CycleRecord* record) const;
  void serve_one(const Stop& stop, const Vector& polled, Vector& left, CycleRecord* record) const;
  void serve_all(const Stop& stop, Vector& polled, Vector& left, CycleRecord* record) const;
  void serve_gated(const Stop& stop, const Vector& polled, Vector& left, CycleRecord* record) const;

  Discipline discipline_;
  const SolveOptions* options_;
  QueueLattice lattice_;
  mutable Workspace workspace_;
  mutable std::size_t applications_ = 0;
  std::vector<Stop> stops_;
};

}  // namespace sojourn::polling
