#include "study/scoring.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <string_view>
#include <utility>

namespace sojourn {
namespace {

struct Baseline {
  double value;
  ErrorBound bound;
  std::string_view method;
};

/// By measure and part.
using Baselines = std::map<std::pair<std::string_view, std::string_view>, Baseline>;

bool is_fit_to_score(const Row& row) {
  return row.value && std::abs(*row.value) > negligible && can_be_baseline(row);
}

void score_row(Row& row, double value, const Baseline& baseline) {
  row.relative_error = (value - baseline.value) / baseline.value;
  row.ratio = value / baseline.value;
  row.baseline = baseline.method;
  if (baseline.bound.kind != BoundKind::confidence) return;
  row.resolved = std::abs(value - baseline.value) >= baseline.bound.size;
  if (*row.resolved) return;
  row.add_note("not resolved: the error is smaller than the simulation's half-width");
}

Baselines find_baselines(const Results& results) {
  Baselines baselines;
  for (const MethodRun& run : results.runs) {
    if (run.role != Role::baseline) continue;
    for (const Row& row : run.rows) {
      if (!is_fit_to_score(row)) continue;
      baselines.try_emplace({row.measure, row.of},
                            Baseline{row.value.value(), row.bound.value(), run.method});
    }
  }
  return baselines;
}

void score_run(MethodRun& run, const Baselines& baselines) {
  for (Row& row : run.rows) {
    const auto found = baselines.find({row.measure, row.of});
    if (row.value && found != baselines.end()) score_row(row, *row.value, found->second);
  }
}

}  // namespace

bool can_be_baseline(const Row& row) {
  if (!row.value || !row.bound) return false;
  return !row.missed_limit || row.bound->kind == BoundKind::confidence ||
         BoundedValue{*row.value, row.bound->size}.meets(1e-3);
}

void score(Results& results) {
  const Baselines baselines = find_baselines(results);
  for (MethodRun& run : results.runs) {
    if (run.role == Role::approximation) score_run(run, baselines);
  }
}

void score(MethodRun& run, const Results& results) { score_run(run, find_baselines(results)); }

double ratio_of(const Row& row) { return row.ratio.value_or(1 + row.relative_error.value()); }

double error_factor(double ratio) {
  return ratio > 0 ? std::max(ratio, 1 / ratio) : std::numeric_limits<double>::infinity();
}

void MeanFactor::add(const Row& row) {
  const double log_factor = std::log(error_factor(ratio_of(row)));
  if (std::isinf(log_factor)) {
    ++infinite_;
  } else {
    mean_log_ += (log_factor - mean_log_) / static_cast<double>(++finite_);
  }
}

double MeanFactor::value() const {
  return infinite_ > 0 ? std::numeric_limits<double>::infinity() : std::exp(mean_log_);
}

bool MeanFactor::is_closer_than(const MeanFactor& other) const {
  return std::pair(infinite_, mean_log_) < std::pair(other.infinite_, other.mean_log_);
}

ErrorSummary summarise_errors(const MethodRun& run) {
  ErrorSummary summary;
  double largest = -1;
  for (const Row& row : run.rows) {
    if (!row.relative_error) continue;
    const double size = std::abs(*row.relative_error);
    summary.mean += (size - summary.mean) / static_cast<double>(++summary.scored);
    summary.factor.add(row);
    const double factor = error_factor(ratio_of(row));
    if (factor <= largest) continue;
    largest = factor;
    summary.worst = &row;
  }
  return summary;
}

}  // namespace sojourn
