// The words that stand for enumerations in the output.
#pragma once

#include <array>
#include <cstddef>
#include <string_view>

#include "engine/core/solve_summary.hpp"
#include "study/sweep/summary.hpp"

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

constexpr std::string_view name_of(PointStatus status) {
  constexpr std::array names{"done", "unstable", "invalid", "limit", "not_run"};
  return names.at(static_cast<std::size_t>(status));
}

constexpr std::string_view name_of(Verdict verdict) {
  constexpr std::array names{"meets", "misses", "unresolved", "unstable", "unknown"};
  return names.at(static_cast<std::size_t>(verdict));
}

constexpr std::string_view name_of(ChangeKind kind) {
  constexpr std::array names{"changed", "unchanged", "unresolved", "added", "removed", "unknown"};
  return names.at(static_cast<std::size_t>(kind));
}

inline std::string_view tendency_of(const SweepSummary& summary) {
  if ((summary.high == 0) == (summary.low == 0)) return "both";
  return summary.high > 0 ? "high" : "low";
}

}  // namespace sojourn
