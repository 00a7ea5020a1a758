#pragma once

#include "engine/chain/event_model.hpp"
#include "engine/core/solve_options.hpp"
#include "generators/tails/distribution.hpp"
#include "models/method_result.hpp"
#include "models/rt_nrt/cell.hpp"

namespace sojourn::rt_nrt {

/// The method `exact`. The calls may get their values even if the transfers are out of reach.
MethodResult exact_measures(const Cell& cell, const SolveOptions& options);

/// The tails of the channels that calls hold, and of the transfers in progress.
Distributions exact_distributions(const Cell& cell, double time_budget,
                                  const SolveOptions& options);

/// The whole chain, for export. Throws LimitError if it is too large.
EventModel describe_cell(const Cell& cell, const SolveOptions& options);

}  // namespace sojourn::rt_nrt
