#include "engine/core/solve_summary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <new>

namespace sojourn {

bool all_meet(std::span<const BoundedValue> values, double tolerance) {
  return std::ranges::all_of(values, [&](const BoundedValue& x) { return x.meets(tolerance); });
}

bool keep_tighter(BoundedValue& value, const BoundedValue& other) {
  if (!other.is_known() || (value.is_known() && value.error_bound <= other.error_bound))
    return false;
  value = other;
  return true;
}

bool keep_tighter(std::vector<BoundedValue>& values, std::span<const BoundedValue> others) {
  values.resize(std::max(values.size(), others.size()));
  bool has_gained = false;
  for (std::size_t i = 0; i < others.size(); ++i)
    has_gained = keep_tighter(values[i], others[i]) || has_gained;
  return has_gained;
}

void SolveSummary::conclude(bool met_tolerance, const SolveOptions& options) {
  if (met_tolerance) {
    outcome = Outcome::solved;
    message.clear();
  } else if (options.out_of_time()) {
    record(options.lack_of_time());
  } else {
    outcome = Outcome::tolerance_missed;
    message = fmt::format("the error bound could not be brought within the tolerance of {:g}",
                          options.tolerance);
  }
}

void SolveSummary::follow_with(const SolveSummary& later, const std::string& setting) {
  method = later.method;
  choice = setting + (setting.empty() || later.choice.empty() ? "" : "; ") + later.choice;
  states = later.states;
  iterations += later.iterations;
}

void SolveSummary::check_finished() const {
  if (!solved() && outcome != Outcome::tolerance_missed) throw LimitError(outcome, message);
}

void within_limits(SolveSummary& summary, const std::function<void()>& solve) {
  const Clock::time_point start = Clock::now();
  try {
    solve();
  } catch (const LimitError& limit) {
    summary.record(limit);
  } catch (const std::bad_alloc&) {
    summary.record({Outcome::out_of_memory, "the memory ran out"});
  }
  summary.seconds = seconds_since(start);
}

std::string SolveSummary::brief() const {
  std::string line = solved() ? "solved" : fmt::format("NOT SOLVED: {}", message);
  if (method.empty()) return line;
  line += fmt::format("{} {}, {} states", solved() ? " by" : "; used", method, states);
  if (iterations > 0) line += fmt::format(", {} iterations", iterations);
  line += fmt::format(", {:.3g} s", seconds);
  if (!choice.empty()) line += fmt::format(" ({})", choice);
  return line;
}

}  // namespace sojourn
