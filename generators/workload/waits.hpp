// Exact mean waits at one server, for any arrival processes and any distributions of service.
#pragma once

#include <vector>

#include "engine/analysis/cost.hpp"
#include "engine/core/solve_summary.hpp"
#include "generators/workload/server.hpp"

namespace sojourn::workload {

/// The states of this cost estimate are the joint phases of the arrivals.
Cost cost_of(const Server& server);

/// The mean time from a packet's arrival to its first transmission, for each input of a stable
/// server. The bounds are estimated. Notes its work in `summary`. Throws LimitError,
/// and leaves in `reached` what it had.
void solve_waits(const Server& server, const SolveOptions& options, SolveSummary& summary,
                 std::vector<BoundedValue>& reached);

}  // namespace sojourn::workload
