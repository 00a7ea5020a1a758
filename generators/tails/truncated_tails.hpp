// The tails of unlimited queues, from their truncated chains.
#pragma once

#include <string>
#include <vector>

#include "engine/analysis/truncation/truncated_model.hpp"
#include "generators/tails/distribution.hpp"

namespace sojourn {

/// One for each of the chains' `waiting`. Throws LimitError.
std::vector<Tail> truncated_tails(const TruncatedModel& family, double time_budget,
                                  SolveOptions options);

/// The measure `waiting_tail` of a queue, as yet without its tail.
Distribution waiting_at(std::string queue);

}  // namespace sojourn
