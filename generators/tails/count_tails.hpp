// The stationary tails of counts in a finite chain.
#pragma once

#include <functional>
#include <vector>

#include "engine/chain/state_space.hpp"
#include "generators/tails/distribution.hpp"

namespace sojourn {

/// One tail for each of the model's `tail_counts`, with a point for each value from 0 up to the
/// highest but one. The bounds are proved. Throws LimitError.
std::vector<Tail> count_tails(const StateSpace& space, SolveOptions options);

/// A rough forecast for `count_tails`, as in Cost.
double seconds_for_count_tails(double states, double transitions_of_a_state);

}  // namespace sojourn
