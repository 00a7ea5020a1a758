// Runs the points of a sweep side by side.
#pragma once

#include <functional>
#include <vector>

#include "study/run.hpp"
#include "study/sweep/point_results.hpp"

namespace sojourn {

/// Gives one point's results, and runs each method through `runner`. It is called on many threads.
using PointWork = std::function<Results(const Point& point, const SolveOptions& options,
                                        const MethodRunner& runner)>;

/// Fills in every point. What `work` throws marks its point, and the rest go on. A method first has
/// a share of the memory; if that is too little it runs again, alone, with all of it.
///
/// `on_end` gets each point in their order as soon as it has ended, and the progress goes to the
/// options, both on the calling thread.
void run_points(std::vector<PointResults>& points, const PointWork& work,
                const SolveOptions& options, const std::function<void(PointResults&)>& on_end);

}  // namespace sojourn
