#include "study/core/scoring.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace sojourn {
namespace {

bool can_score(const MethodRun& run, const Row& row) {
  return run.role == Role::baseline && can_be_baseline(row) &&
         std::abs(row.value.value()) > negligible;
}

void score_run(MethodRun& run, const RowIndex& baselines) {
  for (Row& row : run.rows) {
    const auto found = baselines.find({row.measure, row.of});
    if (!row.value || found == baselines.end()) continue;
    const auto [by, baseline] = found->second;
    const double truth = baseline->value.value();
    const ErrorBound bound = baseline->bound.value();
    row.relative_error = (*row.value - truth) / truth;
    row.ratio = *row.value / truth;
    row.baseline = by->method;
    if (bound.kind != BoundKind::confidence) continue;
    row.resolved = std::abs(*row.value - truth) >= bound.size;
    if (*row.resolved) continue;
    row.add_note("not resolved: the error is smaller than the simulation's half-width");
  }
}

}  // namespace

bool can_be_baseline(const Row& row) {
  if (!row.value || !row.bound) return false;
  return !row.missed_limit || row.bound->kind == BoundKind::confidence ||
         BoundedValue{*row.value, row.bound->size}.meets(1e-3);
}

void score(Results& results) {
  const RowIndex baselines = first_rows(results, can_score);
  for (MethodRun& run : results.runs) {
    if (run.role == Role::approximation) score_run(run, baselines);
  }
}

void score(MethodRun& run, const Results& results) {
  score_run(run, first_rows(results, can_score));
}

double ratio_of(const Row& row) { return row.ratio.value_or(1 + row.relative_error.value()); }

double error_factor(double ratio) {
  return ratio > 0 ? std::max(ratio, 1 / ratio) : std::numeric_limits<double>::infinity();
}

ErrorSummary::ErrorSummary(const MethodRun& run) {
  for (const Row& row : run.rows) add(row);
}

void ErrorSummary::add(const Row& row) {
  if (!row.relative_error) return;
  mean_error += (std::abs(*row.relative_error) - mean_error) / static_cast<double>(++scored);
  const double factor = error_factor(ratio_of(row));
  if (worst == nullptr || factor > error_factor(ratio_of(*worst))) worst = &row;
  if (std::isinf(factor)) {
    ++infinite_;
  } else {
    mean_log_ += (std::log(factor) - mean_log_) / static_cast<double>(scored - infinite_);
  }
}

double ErrorSummary::mean_factor() const {
  return infinite_ > 0 ? std::numeric_limits<double>::infinity() : std::exp(mean_log_);
}

bool ErrorSummary::is_closer_than(const ErrorSummary& other) const {
  return std::pair(infinite_, mean_log_) < std::pair(other.infinite_, other.mean_log_);
}

}  // namespace sojourn
