#include "engine/analysis/cost.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/core/forecast_text.hpp"
#include "engine/linear/backend.hpp"

namespace sojourn {
namespace {

/// A forecast for a very large model overflows, and its figures then tell nothing.
std::string describe(const Cost& cost) {
  constexpr double exabyte = 1e18;
  const std::string states =
      format_count(cost.is_partial ? "more than" : "about", cost.states) + " states";
  if (!(cost.bytes < exabyte)) return states + ", and more memory than any machine has";
  return fmt::format("{}, {} of memory and {}", states, format_bytes(cost.bytes),
                     format_duration(cost.seconds));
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

std::optional<LimitError> refusal_of(std::string_view subject, const Cost& cost,
                                     const SolveOptions& options) {
  const auto refuse = [&](Outcome outcome, const std::string& limit) {
    return LimitError(outcome, fmt::format("{} would need {}; {}", subject, describe(cost), limit));
  };
  if (!(cost.bytes <= options.memory_left())) {
    return refuse(Outcome::out_of_memory,
                  fmt::format("the memory limit is {}", format_bytes(options.max_memory)));
  }
  if (cost.is_partial || (cost.numbers_every_state && cost.states > max_states)) {
    return refuse(Outcome::out_of_memory, "the method is not made for so many");
  }
  // The machine may well be twice as fast as the forecast assumes.
  const double allowed =
      options.deadline ? -2 * seconds_since(*options.deadline) : default_time_budget;
  if (cost.seconds > allowed) {
    return refuse(Outcome::out_of_time, remedy_for_time(cost.seconds, options));
  }
  return std::nullopt;
}

void check_cost(std::string_view subject, const Cost& cost, const SolveOptions& options) {
  options.check_time();
  if (const auto refusal = refusal_of(subject, cost, options)) throw LimitError(*refusal);
}

void check_cost_together(std::string_view subject, const Cost& cost, const SolveOptions& options) {
  options.communicator().locally([&] { check_cost(subject, cost, options); });
  check_states_for_back_end(cost.states, options);
}

Cost cost_on_a_rank(Cost whole, const Context& context) {
  whole.bytes *= share_of_a_rank(context);
  // The forecast is for two cores.
  whole.seconds *= std::min(1.0, 2 * share_of_a_rank(context));
  return whole;
}

}  // namespace sojourn
