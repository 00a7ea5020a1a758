// Runs the points of a sweep side by side.
#pragma once

#include <functional>
#include <span>

#include "engine/core/communicator.hpp"
#include "study/core/results.hpp"
#include "study/run/budget.hpp"
#include "study/run/methods.hpp"

namespace sojourn {

/// Gives one point's results, and runs each method through `runner`. It is called on many threads,
/// with a reference to the point in the list that is being run.
using PointWork = std::function<Results(const Point& point, const SolveOptions& options,
                                        const MethodRunner& runner)>;

using OnEnd = std::function<void(PointResults&)>;

/// Fills in the point from `work`, or marks it with what that throws.
void settle_point(PointResults& point, const SolveOptions& options,
                  const std::function<Results()>& work);

/// Returns a status such as "3 of 20 points, about 2 min left".
std::string progress_of_sweep(std::size_t ended, std::size_t points, Clock::time_point start,
                              const SolveOptions& options);

/// Fills in every point. What `work` throws marks its point, and the rest go on. A method first has
/// a share of the memory; if that is too little it runs again, alone, with all of it. No point
/// starts for which the budget has no room.
///
/// `on_end` gets each point in their order as soon as it has ended, and the progress goes to the
/// options, both on the calling thread.
void run_points(std::span<PointResults> points, const PointWork& work, Budget& budget,
                const SolveOptions& options, const OnEnd& on_end);

struct Sweep {
  /// All ranks have the same points, but only the root's are filled in.
  std::span<PointResults> points;
  const PointWork& work;
  const Communicator& communicator;
  /// `work` adds its results to this budget.
  Budget& budget;
};

/// Deals the points out to the ranks, each of which runs its own as above. Only the root calls
/// `on_end`. With a back end, a point whose exact method lacks memory on one rank is run by all.
void run_sweep(const Sweep& sweep, const SolveOptions& options, const OnEnd& on_end);

}  // namespace sojourn
