#include "study/sweep/summary.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>
#include <utility>

#include "study/scoring.hpp"

namespace sojourn {
namespace {

using NamePair = std::pair<std::string_view, std::string_view>;

struct Tally {
  SweepSummary summary;
  std::vector<double> sizes;
  MeanFactor factor;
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
    if (sizes.empty() || error_factor(ratio_of(row)) > error_factor(summary.worst_ratio)) {
      summary.worst_ratio = ratio_of(row);
      summary.worst_ratio_point = point.point;
      summary.worst_ratio_of = row.of;
    }
    sizes.push_back(std::abs(error));
    factor.add(row);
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
    summary.mean_factor = factor.value();
    summary.speedup = baseline_seconds / std::max(own_seconds, 1e-9);
    return summary;
  }
};

std::set<NamePair> rows_with_baseline(const Results& results) {
  std::set<NamePair> names;
  for (const MethodRun& run : results.runs) {
    if (run.role != Role::baseline) continue;
    for (const Row& row : run.rows) {
      if (can_be_baseline(row)) names.emplace(row.measure, row.of);
    }
  }
  return names;
}

class Tallies {
 public:
  void add(const PointResults& point) {
    const std::set<NamePair> known = rows_with_baseline(point.results);
    for (const MethodRun& run : point.results.runs) {
      if (run.role != Role::approximation) continue;
      for (const Row& row : run.rows) {
        Tally& tally = tally_of(run.method, row.measure);
        if (row.relative_error) tally.add(point, run, row);
        if (!row.value && known.contains({row.measure, row.of})) ++tally.summary.unanswered;
      }
    }
  }

  std::vector<SweepSummary> conclude() {
    std::vector<SweepSummary> summaries;
    for (Tally& tally : tallies_) {
      if (tally.sizes.empty()) continue;
      tally.summary.rank += std::ranges::count_if(tallies_, [&](const Tally& other) {
        return other.summary.measure == tally.summary.measure && !other.sizes.empty() &&
               other.factor.is_closer_than(tally.factor);
      });
      summaries.push_back(tally.conclude());
    }
    return summaries;
  }

 private:
  Tally& tally_of(const std::string& method, const std::string& measure) {
    const auto [place, is_new] = places_.try_emplace({method, measure}, tallies_.size());
    if (is_new) tallies_.push_back({{method, measure}});
    return tallies_[place->second];
  }

  std::map<NamePair, std::size_t> places_;
  std::vector<Tally> tallies_;
};

}  // namespace

std::vector<SweepSummary> summarise_sweep(const std::vector<PointResults>& points) {
  Tallies tallies;
  for (const PointResults& point : points) tallies.add(point);
  return tallies.conclude();
}

}  // namespace sojourn
