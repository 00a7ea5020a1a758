#include "study/scoring.hpp"

#include <cmath>
#include <map>
#include <string_view>
#include <utility>

namespace sojourn {
namespace {

struct Baseline {
  double value;
  std::string_view method;
};

/// By measure and part.
using Baselines = std::map<std::pair<std::string_view, std::string_view>, Baseline>;

bool is_fit_to_score(const Row& row) {
  if (!row.value || !row.bound || std::abs(*row.value) <= negligible) return false;
  return !row.missed_limit || BoundedValue{*row.value, row.bound->size}.meets(1e-3);
}

Baselines find_baselines(const Results& results) {
  Baselines baselines;
  for (const MethodRun& run : results.runs) {
    if (run.role != Role::baseline) continue;
    for (const Row& row : run.rows) {
      if (!is_fit_to_score(row)) continue;
      baselines.try_emplace({row.measure, row.of}, Baseline{row.value.value(), run.method});
    }
  }
  return baselines;
}

}  // namespace

void score(Results& results) {
  const Baselines baselines = find_baselines(results);
  for (MethodRun& run : results.runs) {
    if (run.role != Role::approximation) continue;
    for (Row& row : run.rows) {
      const auto found = baselines.find({row.measure, row.of});
      if (!row.value || found == baselines.end()) continue;
      row.relative_error = (*row.value - found->second.value) / found->second.value;
      row.baseline = found->second.method;
    }
  }
}

ErrorSummary summarise_errors(const MethodRun& run) {
  ErrorSummary summary;
  double largest = -1;
  for (const Row& row : run.rows) {
    if (!row.relative_error) continue;
    const double size = std::abs(*row.relative_error);
    summary.mean += (size - summary.mean) / static_cast<double>(++summary.scored);
    if (size <= largest) continue;
    largest = size;
    summary.worst = &row;
  }
  return summary;
}

}  // namespace sojourn
