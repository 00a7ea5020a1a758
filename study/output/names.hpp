// The words that stand for the engine's enumerations in the output.
#pragma once

#include <string_view>

#include "engine/solve_summary.hpp"

namespace sojourn {

constexpr std::string_view name_of(BoundKind kind) {
  switch (kind) {
    case BoundKind::proved:
      return "proved";
    case BoundKind::confidence:
      return "confidence";
    case BoundKind::estimated:
      break;
  }
  return "estimated";
}

constexpr std::string_view name_of(Outcome outcome) {
  switch (outcome) {
    case Outcome::solved:
      return "solved";
    case Outcome::tolerance_missed:
      return "tolerance_missed";
    case Outcome::out_of_time:
      return "out_of_time";
    case Outcome::out_of_memory:
      return "out_of_memory";
    case Outcome::breakdown:
      return "breakdown";
    case Outcome::not_run:
      break;
  }
  return "not_run";
}

}  // namespace sojourn
