// The words that stand for enumerations in the output, in the order of their enumerators.
#pragma once

#include <array>
#include <cstddef>
#include <string_view>

#include "engine/core/solve_summary.hpp"
#include "study/core/summary.hpp"

namespace sojourn {

constexpr std::string_view name_of(BoundKind kind) {
  constexpr std::array names{"proved", "estimated", "confidence"};
  return names.at(static_cast<std::size_t>(kind));
}

constexpr std::string_view name_of(Outcome outcome) {
  constexpr std::array names{"not_run",     "solved",        "tolerance_missed",
                             "out_of_time", "out_of_memory", "breakdown"};
  return names.at(static_cast<std::size_t>(outcome));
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
