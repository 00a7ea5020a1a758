// Tells, before anything is built, whether a solve is worth starting.
#pragma once

#include <optional>
#include <string_view>

#include "engine/core/communicator.hpp"
#include "engine/core/errors.hpp"
#include "engine/core/solve_options.hpp"
#include "engine/core/solve_summary.hpp"

namespace sojourn {

/// What a solve is expected to take. The time is a rough figure for two cores, not a measurement,
/// so that a model is judged alike on every machine.
struct Cost {
  double states = 0;
  double bytes = 0;
  double seconds = 0;
  /// Whether the counting was cut short, so that all three are larger.
  bool is_partial = false;
  /// Lines of levels number only their phases, and so may have more than `max_states`.
  bool numbers_every_state = true;
};

/// Without a time limit, nothing is started that is expected to take longer.
inline constexpr double default_time_budget = 300;

/// Empty if the cost is within the limits, or else what `subject`, such as "the chain", would
/// need.
std::optional<LimitError> refusal_of(std::string_view subject, const Cost& cost,
                                     const SolveOptions& options);

/// Throws that refusal, or LimitError.
void check_cost(std::string_view subject, const Cost& cost, const SolveOptions& options);

/// The same on all ranks together, whose clocks may disagree. It also throws LimitError if the back
/// end cannot number the states.
void check_cost_together(std::string_view subject, const Cost& cost, const SolveOptions& options);

/// The share of a distributed chain that one rank holds.
inline double share_of_a_rank(const Context& context) {
  return 1 / static_cast<double>(context.communicator().size());
}

/// What each rank of the back end, if any, needs for a solve that takes `whole` in one process.
Cost cost_on_a_rank(Cost whole, const Context& context);

}  // namespace sojourn
