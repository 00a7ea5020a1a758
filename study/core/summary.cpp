#include "study/core/summary.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>
#include <utility>

#include "study/core/ordered_map.hpp"
#include "study/core/scoring.hpp"

namespace sojourn {
namespace {

struct Tally {
  SweepSummary summary;
  std::vector<double> sizes;
  ErrorSummary errors;
  /// Each run counts once, however many parts it has.
  std::set<const MethodRun*> timed;
  double own_seconds = 0;
  double baseline_seconds = 0;

  void add(const PointResults& point, const MethodRun& run, const Row& row) {
    const double error = row.relative_error.value();
    if (sizes.empty() || std::abs(error) > std::abs(summary.worst_error)) {
      summary.worst_error = error;
      summary.worst_point = point.point;
      summary.worst_of = row.of;
    }
    errors.add(row);
    if (errors.worst == &row) {
      summary.worst_ratio = ratio_of(row);
      summary.worst_ratio_point = point.point;
      summary.worst_ratio_of = row.of;
    }
    sizes.push_back(std::abs(error));
    // The approximation may have been solved to the tolerance too.
    if (row.resolved != false && std::abs(error) > 2 * point.results.tolerance) {
      ++(error > 0 ? summary.high : summary.low);
    }
    const MethodRun& baseline =
        *std::ranges::find(point.results.runs, row.baseline, &MethodRun::method);
    if (timed.insert(&run).second) own_seconds += run.seconds;
    if (timed.insert(&baseline).second) baseline_seconds += baseline.seconds;
  }

  SweepSummary conclude() {
    std::ranges::sort(sizes);
    summary.scored = sizes.size();
    summary.mean_error =
        std::accumulate(sizes.begin(), sizes.end(), 0.0) / static_cast<double>(sizes.size());
    summary.p95_error = sizes[(95 * sizes.size() + 99) / 100 - 1];
    summary.mean_factor = errors.mean_factor();
    summary.speedup = baseline_seconds / std::max(own_seconds, 1e-9);
    return summary;
  }
};

bool is_baseline(const MethodRun& run, const Row& row) {
  return run.role == Role::baseline && can_be_baseline(row);
}

/// The key is a method and a measure.
using Tallies = OrderedMap<std::pair<std::string_view, std::string_view>, Tally>;

void add_point(const PointResults& point, Tallies& tallies) {
  const RowIndex known = first_rows(point.results, is_baseline);
  for (const MethodRun& run : point.results.runs) {
    if (run.role != Role::approximation) continue;
    for (const Row& row : run.rows) {
      Tally& tally = tallies.at({run.method, row.measure}, SweepSummary{run.method, row.measure});
      if (row.relative_error) tally.add(point, run, row);
      if (!row.value && known.contains({row.measure, row.of})) ++tally.summary.unanswered;
    }
  }
}

}  // namespace

std::vector<SweepSummary> summarise_sweep(const std::vector<PointResults>& points) {
  Tallies tallies;
  for (const PointResults& point : points) add_point(point, tallies);
  std::vector<SweepSummary> summaries;
  for (Tally& tally : tallies.values) {
    if (tally.sizes.empty()) continue;
    tally.summary.rank += std::ranges::count_if(tallies.values, [&](const Tally& other) {
      return other.summary.measure == tally.summary.measure && !other.sizes.empty() &&
             other.errors.is_closer_than(tally.errors);
    });
    summaries.push_back(tally.conclude());
  }
  return summaries;
}

}  // namespace sojourn
