#include "generators/reach.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <new>
#include <utility>

#include "engine/forecast_text.hpp"
#include "engine/spread/backend.hpp"

namespace sojourn {
namespace {

/// A forecast for a very large model overflows, and its figures then tell nothing.
std::string describe(const Effort& effort) {
  constexpr double exabyte = 1e18;
  const std::string states =
      format_count(effort.is_partial ? "more than" : "about", effort.states) + " states";
  if (!(effort.bytes < exabyte)) return states + ", and more memory than any machine has";
  return fmt::format("{}, {} of memory and {}", states, format_bytes(effort.bytes),
                     format_duration(effort.seconds));
}

std::string remedy_for_time(double seconds, const SolveOptions& options) {
  const std::string option = time_limit_option(seconds);
  if (option.empty()) return "no time limit would be long enough";
  if (!options.deadline) return fmt::format("pass {} to let it run", option);
  return fmt::format(
      "the time limit leaves too little; pass {} or more, as other work in the run takes from it",
      option);
}

}  // namespace

std::optional<OutOfReach> refusal_of(std::string_view subject, const Effort& effort,
                                     const SolveOptions& options) {
  const auto refuse = [&](Outcome outcome, const std::string& limit) {
    return OutOfReach(outcome,
                      fmt::format("{} would need {}; {}", subject, describe(effort), limit));
  };
  if (!(effort.bytes <= options.max_memory)) {
    return refuse(Outcome::out_of_memory,
                  fmt::format("the memory limit is {}", format_bytes(options.max_memory)));
  }
  if (effort.is_partial || (effort.numbers_every_state && effort.states > max_states)) {
    return refuse(Outcome::out_of_memory, "the method is not made for so many");
  }
  // The machine may well be twice as fast as the forecast assumes.
  const double allowed =
      options.deadline ? -2 * seconds_since(*options.deadline) : patience_in_seconds;
  if (effort.seconds > allowed) {
    return refuse(Outcome::out_of_time, remedy_for_time(effort.seconds, options));
  }
  return std::nullopt;
}

void check_reach(std::string_view subject, const Effort& effort, const SolveOptions& options) {
  options.check_time();
  if (const auto refusal = refusal_of(subject, effort, options)) throw OutOfReach(*refusal);
}

void check_reach_together(std::string_view subject, const Effort& effort,
                          const SolveOptions& options) {
  const Communicator& communicator = communicator_of(options);
  communicator.check_time(options);
  const auto refusal = refusal_of(subject, effort, options);
  const std::vector<Outcome> outcomes =
      communicator.gather(refusal ? refusal->outcome() : Outcome::solved);
  for (std::size_t rank = 0; rank < outcomes.size(); ++rank) {
    if (outcomes[rank] == Outcome::solved) continue;
    throw OutOfReach(outcomes[rank], communicator.text_of(rank, refusal ? refusal->what() : ""));
  }
  check_states_for_back_end(effort.states, options);
}

void check_finished(const SolveSummary& part) {
  if (part.solved() || part.outcome == Outcome::tolerance_missed) return;
  throw OutOfReach(part.outcome, part.message);
}

void within_limits(SolveSummary& summary, const std::function<void()>& solve) {
  const Clock::time_point start = Clock::now();
  const auto record = [&](Outcome outcome, const char* message) {
    summary.outcome = outcome;
    summary.message = message;
  };
  try {
    solve();
  } catch (const OutOfReach& limit) {
    record(limit.outcome(), limit.what());
  } catch (const OutOfTime& limit) {
    record(Outcome::out_of_time, limit.what());
  } catch (const std::bad_alloc&) {
    record(Outcome::out_of_memory, "the memory ran out");
  }
  summary.seconds = seconds_since(start);
}

bool all_meet(std::span<const BoundedValue> values, double tolerance) {
  return std::ranges::all_of(values,
                             [&](const BoundedValue& value) { return value.meets(tolerance); });
}

Estimate exact_estimate(std::string measure, std::string of, const BoundedValue& exact,
                        const SolveSummary& summary, double tolerance) {
  Estimate estimate{
      .measure = std::move(measure), .of = std::move(of), .missed_limit = !exact.meets(tolerance)};
  if (exact.is_known()) {
    estimate.value = exact.value;
    estimate.bound = ErrorBound{exact.error_bound, exact.kind};
  }
  if (estimate.missed_limit) {
    estimate.note =
        summary.solved() ? "rounding keeps the bound above the tolerance" : summary.message;
  }
  return estimate;
}

}  // namespace sojourn
