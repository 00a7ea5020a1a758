// Tells, before anything is built, whether a solve is worth starting.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "engine/errors.hpp"
#include "engine/solve_summary.hpp"
#include "models/method_result.hpp"

namespace sojourn {

/// What a solve is expected to take. The time is a rough figure for two cores, not a measurement,
/// so that a model is judged alike on every machine.
struct Effort {
  double states = 0;
  double bytes = 0;
  double seconds = 0;
  /// Whether the counting was cut short, so that all three are larger.
  bool is_partial = false;
  /// Lines of levels number only their phases, and so may have more than `max_states`.
  bool numbers_every_state = true;
};

/// Without a time limit, nothing is started that is expected to take longer.
inline constexpr double patience_in_seconds = 300;

/// A solve was refused or cut short, and has no values.
class OutOfReach : public LimitError {
 public:
  OutOfReach(Outcome outcome, const std::string& message)
      : LimitError(message), outcome_(outcome) {}

  Outcome outcome() const { return outcome_; }

 private:
  Outcome outcome_;
};

/// Empty if the effort is within the limits, or else what `subject`, such as "the chain", would
/// need.
std::optional<OutOfReach> refusal_of(std::string_view subject, const Effort& effort,
                                     const SolveOptions& options);

/// Throws that refusal, or OutOfTime.
void check_reach(std::string_view subject, const Effort& effort, const SolveOptions& options);

/// The same on all ranks of the options' back end together, whose clocks may disagree. It also
/// throws LimitError if the back end cannot number the states.
void check_reach_together(std::string_view subject, const Effort& effort,
                          const SolveOptions& options);

/// Throws OutOfReach if a part of a solve met a limit other than the tolerance.
void check_finished(const SolveSummary& part);

/// Runs `solve`, which fills in `summary` but for its time, and records a limit that it throws.
void within_limits(SolveSummary& summary, const std::function<void()>& solve);

bool all_meet(std::span<const BoundedValue> values, double tolerance);

/// The row of an exact value. If that misses the tolerance, the summary gives the reason.
Estimate exact_estimate(std::string measure, std::string of, const BoundedValue& exact,
                        const SolveSummary& summary, double tolerance);

}  // namespace sojourn
