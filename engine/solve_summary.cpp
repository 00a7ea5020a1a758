#include "engine/solve_summary.hpp"

#include <fmt/format.h>

namespace sojourn {

void SolveSummary::conclude(bool met_tolerance, const SolveOptions& options) {
  if (met_tolerance) {
    outcome = Outcome::solved;
    message.clear();
  } else if (options.out_of_time()) {
    outcome = Outcome::out_of_time;
    message = OutOfTime().what();
  } else {
    outcome = Outcome::tolerance_missed;
    message = fmt::format("the error bound could not be brought within the tolerance of {:g}",
                          options.tolerance);
  }
}

void SolveSummary::lacks_memory(double bytes_needed, double bytes_allowed) {
  outcome = Outcome::out_of_memory;
  message = fmt::format("it needs at least {} of memory, and the limit is {}",
                        format_bytes(bytes_needed), format_bytes(bytes_allowed));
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
