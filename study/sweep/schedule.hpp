// Runs the points of a sweep side by side.
#pragma once

#include <functional>
#include <span>

#include "study/budget.hpp"
#include "study/run.hpp"
#include "study/sweep/point_results.hpp"

namespace sojourn {

/// Gives one point's results, and runs each method through `runner`. It is called on many threads.
using PointWork = std::function<Results(const Point& point, const SolveOptions& options,
                                        const MethodRunner& runner)>;

using OnEnd = std::function<void(PointResults&)>;

/// Fills in the point from `work`, or marks it with what that throws.
void settle_point(PointResults& point, const SolveOptions& options,
                  const std::function<Results()>& work);

bool lacked_memory(const MethodRun& run);

/// Such as "3 of 20 points, about 2 min left".
std::string progress_of_sweep(std::size_t ended, std::size_t points, Clock::time_point start,
                              const SolveOptions& options);

/// Fills in every point. What `work` throws marks its point, and the rest go on. A method first has
/// a share of the memory; if that is too little it runs again, alone, with all of it. No point
/// starts that the `room` speaks against.
///
/// `on_end` gets each point in their order as soon as it has ended, and the progress goes to the
/// options, both on the calling thread.
void run_points(std::span<PointResults> points, const PointWork& work, RoomForPoints& room,
                const SolveOptions& options, const OnEnd& on_end);

}  // namespace sojourn
