#pragma once

#include <map>
#include <vector>

#include "generators/polling/embedded/cycle_record.hpp"
#include "generators/polling/embedded/exponential_time.hpp"
#include "generators/polling/embedded/fixed_time.hpp"
#include "models/traffic/duration.hpp"

namespace sojourn::polling {

/// Vectors of one lattice for passing use. Fresh memory would cost more than the work done on it.
class Workspace {
 public:
  explicit Workspace(const QueueLattice& lattice)
      : batches(lattice.axes().size()), size_(lattice.size()) {}

  /// Returns a vector whose entries are unset.
  Vector take();
  void give_back(Vector&& vector) { spare_.push_back(std::move(vector)); }

  std::vector<Vector> batches;

 private:
  std::size_t size_;
  std::vector<Vector> spare_;
};

/// As `phase_type_of`, but two phases that lead to each other become two in a row with the same
/// distribution of time. Going round a loop until no probability is left would take a hundred
/// passes.
std::optional<traffic::PhaseType> unlooped_phases_of(const traffic::Duration& duration);

/// The phases of a distribution in an order that passes on all its probability, but for less than a
/// rounding. A phase comes more than once if the distribution can return to it. Empty if that takes
/// too many.
std::vector<std::size_t> phase_schedule(const traffic::PhaseType& distribution);

/// What a duration of any distribution does to a lattice: packets arrive, and none leaves.
class Elapse {
 public:
  /// The lattice must outlive this. Throws LimitError.
  Elapse(const QueueLattice& lattice, const traffic::Duration& duration,
         const SolveOptions& options);

  /// It adds to the `record` if there is one.
  void apply(Vector& values, Workspace& workspace, CycleRecord* record) const;

 private:
  void pass_phases(const traffic::PhaseType& distribution, Vector& values, Workspace& workspace,
                   CycleRecord* record) const;

  /// A deterministic duration has one operator for each axis.
  std::vector<FixedTime> fixed_;
  std::optional<traffic::PhaseType> distribution_;
  /// The mean time that is left in each phase.
  std::vector<double> residuals_;
  std::vector<std::size_t> schedule_;
  std::map<double, ExponentialTime> by_rate_;
};

}  // namespace sojourn::polling
