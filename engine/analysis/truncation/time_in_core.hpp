// Bounds the time that an unlimited chain spends in a finite set of states, its core, before it
// reaches one fixed state. docs/truncation.md has the argument.
#pragma once

#include <functional>

#include "engine/chain/state_space.hpp"
#include "engine/core/solve_options.hpp"

namespace sojourn {

/// Some more states around the core. A path that leaves them counts as a failed attempt.
struct CoreRegion {
  using State = EventModel::State;

  /// Out of a state of the region, it has the moves of the unlimited chain. Those that leave the
  /// region may end anywhere outside it. Its start must be a likely state of the region, and the
  /// state with every variable at its most must lie outside.
  EventModel chain;
  std::function<bool(const State& state)> contains;
  /// It is asked of tuples that are no state, too.
  std::function<bool(const State& state)> is_in_core;
  /// No variable is larger in the core.
  State most_in_core;
};

/// With its row of the generator, and for a dozen moves.
inline constexpr double bytes_for_a_state_of_the_core = 250;

/// The bound holds from every state. It is infinite if from some state of the core no path within
/// the region was found. Throws LimitError.
double time_in_core(const CoreRegion& region, const SolveOptions& options);

}  // namespace sojourn
