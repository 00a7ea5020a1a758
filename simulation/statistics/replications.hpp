// Independent runs of one system that grow side by side, each kept as a few batches of tallies.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "engine/core/solve_options.hpp"
#include "simulation/statistics/system.hpp"

namespace sojourn::simulation {

class Replications {
 public:
  /// The number of runs is fixed, so that the results do not depend on the number of threads.
  static constexpr std::size_t runs = 32;
  /// At twice this number, neighbouring batches are joined.
  static constexpr std::size_t least_batches = 16;

  /// The sums over the batches from `first` on.
  struct Kept {
    std::size_t first = 0;
    /// The sums of each run lie together.
    std::vector<double> of_runs;
    std::vector<double> of_all;
  };

  /// Allocates nothing before it first grows.
  Replications(System system, StreamKey key);

  /// Lengthens every run by about a tenth. Returns false if the deadline passed first; the batches
  /// are then as before, and it must not grow again.
  bool grow(const SolveOptions& options);

  const System& system() const { return system_; }
  std::size_t batches() const { return batches_; }
  const double* batch(std::size_t run, std::size_t number) const;
  /// The candidates leave out ever longer warm-ups: an eighth, a quarter and a half of each run.
  const std::vector<Kept>& candidates() const { return candidates_; }

  /// These three are totals over all runs.
  double events() const;
  double next_events() const;
  double bytes() const;

 private:
  std::size_t batches_to_add() const { return batches_ == 0 ? least_batches : 2; }
  std::size_t offset(std::size_t run, std::size_t number) const;
  bool fill(std::size_t run, std::size_t number, const SolveOptions& options);
  void join_neighbours();
  Kept sum_from(std::size_t first) const;

  System system_;
  StreamKey key_;
  std::vector<Run> runs_;
  std::uint64_t batch_events_;
  std::size_t batches_ = 0;
  std::vector<double> tallies_;
  std::vector<Kept> candidates_;
};

}  // namespace sojourn::simulation
