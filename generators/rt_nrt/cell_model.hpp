#pragma once

#include "engine/chain/state_space.hpp"
#include "engine/core/solve_options.hpp"
#include "models/rt_nrt/cell.hpp"

namespace sojourn::rt_nrt {

/// The whole chain, for export. Throws LimitError if it is too large.
EventModel describe_cell(const Cell& cell, const SolveOptions& options);

}  // namespace sojourn::rt_nrt
