// The mean waits at a server by following a tagged packet. Nothing is subtracted but the load from
// 1, so a wait is right in relative terms however tiny it is. It converges only as fast as the
// powers of the load fall, and so serves where workload conservation cancels: at light loads.
#pragma once

#include <vector>

#include "engine/analysis/cost.hpp"
#include "generators/workload/server.hpp"

namespace sojourn::workload {

Cost cost_of_tagging(const Server& server);

/// A wait is unknown if the iteration took far longer than was forecast. Notes its work in
/// `summary`. Throws LimitError.
std::vector<BoundedValue> tagged_waits(const Server& server, const SolveOptions& options,
                                       SolveSummary& summary);

}  // namespace sojourn::workload
