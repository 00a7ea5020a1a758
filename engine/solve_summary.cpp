#include "engine/solve_summary.hpp"

#include <fmt/format.h>

namespace sojourn {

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
