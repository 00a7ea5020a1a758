// The tails of counts in a finite chain, of unlimited queues, and of the time that a chain takes to
// reach its targets.
#pragma once

#include <string>
#include <vector>

#include "engine/analysis/transient/passage_time.hpp"
#include "engine/analysis/truncation/truncated_model.hpp"
#include "engine/chain/state_space.hpp"
#include "generators/tails/distribution.hpp"

namespace sojourn {

/// One stationary tail for each of the model's `tail_counts`, with a point for each value from 0 up
/// to the highest but one. The bounds are proved. Throws LimitError.
std::vector<Tail> count_tails(const StateSpace& space, SolveOptions options);

/// A rough forecast for `count_tails`, as in Cost.
double seconds_for_count_tails(double states, double transitions_of_a_state);

/// One tail for each of the truncated chains' `waiting`. Throws LimitError.
std::vector<Tail> truncated_tails(const TruncatedModel& family, double time_budget,
                                  SolveOptions options);

/// The measure `waiting_tail` of a queue, as yet without its tail.
Distribution waiting_at(std::string queue);

/// At evenly spaced round times from 0 to about `horizon`. Only the start and the targets of the
/// request are used. The bounds are proved. Throws LimitError.
Tail passage_tail(const SparseGenerator& generator, const PassageRequest& passage, double horizon,
                  SolveOptions options);

}  // namespace sojourn
