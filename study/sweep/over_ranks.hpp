// Deals the points of a sweep out to the ranks of a communicator, a round at a time.
#pragma once

#include "engine/core/communicator.hpp"
#include "study/sweep/schedule.hpp"

namespace sojourn {

struct SharedSweep {
  /// The same on all ranks. Only the first rank's are filled in.
  std::span<PointResults> points;
  const PointWork& work;
  const Communicator& communicator;
  /// Where `work` keeps its results.
  Budget& budget;
  RoomForPoints& room;
};

/// As run_points, for all ranks together. Only the first calls `on_end`. If the options have a back
/// end, a point whose exact method lacks memory on one rank is run again by all.
void run_points_over_ranks(const SharedSweep& sweep, const SolveOptions& options,
                           const OnEnd& on_end);

}  // namespace sojourn
