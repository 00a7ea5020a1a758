#include "study/report/details.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "generators/reach.hpp"
#include "study/scoring.hpp"
#include "study/study.hpp"

namespace sojourn {
namespace {

bool is_trusted(const MethodRun& run, const Row& row) {
  return run.role == Role::baseline ? can_be_baseline(row) : row.value && !row.missed_limit;
}

/// Baselines come first among the runs.
ValueLookup lookup_in(const Results& results) {
  std::map<std::pair<std::string, std::string>, KnownValue> values;
  for (const MethodRun& run : results.runs) {
    for (const Row& row : run.rows) {
      if (!is_trusted(run, row)) continue;
      values.try_emplace({row.measure, row.of}, KnownValue{row.value.value(), run.method});
    }
  }
  return [known = std::move(values)](const std::string& measure, const std::string& of) {
    const auto found = known.find({measure, of});
    return found == known.end() ? std::nullopt : std::optional(found->second);
  };
}

/// The last that was done, or else the last that has any results.
std::optional<std::size_t> point_shown(const Study& study) {
  std::optional<std::size_t> shown;
  bool is_done = false;
  for (std::size_t p = 0; p < study.points.size(); ++p) {
    const PointResults& point = study.points[p];
    if (!point.has_run || (is_done && point.status != PointStatus::done)) continue;
    is_done = point.status == PointStatus::done;
    shown = p;
  }
  return shown;
}

double patience_for(DetailEffort effort, const SolveOptions& options) {
  if (effort == DetailEffort::slight) return 0.2;
  if (effort == DetailEffort::moderate) return 20;
  return options.deadline ? std::max(0.0, -2 * seconds_since(*options.deadline))
                          : patience_in_seconds;
}

Distributions distributions_of(const Results& results, DetailEffort effort, SolveOptions options) {
  const bool is_solved = std::ranges::count(results.runs, "exact", &MethodRun::method) > 0;
  if (!is_solved || !results.views.distributions) return {};
  const double patience = patience_for(effort, options);
  if (effort != DetailEffort::full) {
    // In case a forecast was far too low.
    const auto end = Clock::now() + std::chrono::milliseconds(std::lround(2000 * patience) + 1000);
    options.deadline = std::min(options.deadline.value_or(end), end);
  }
  // A solver that suits the model's own chain may not suit these.
  options.solver = Solver::automatic;
  options.report("distributions");
  return results.views.distributions(lookup_in(results), patience, options.for_a_side_task());
}

}  // namespace

Details details_of(const Study& study, DetailEffort effort, const SolveOptions& options) {
  const std::optional<std::size_t> last = point_shown(study);
  if (!last) return {};
  Details details{.network_point = *last};
  const Results& shown = study.points[*last].results;
  if (shown.views.network) details.network = shown.views.network(lookup_in(shown));
  for (std::size_t p = 0; p < study.points.size(); ++p) {
    if (p != *last && effort != DetailEffort::full) continue;
    for (Distribution& distribution : distributions_of(study.points[p].results, effort, options)) {
      details.distributions.push_back({p, std::move(distribution)});
    }
  }
  return details;
}

}  // namespace sojourn
