#include "study/report/details.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "engine/analysis/cost.hpp"
#include "engine/core/context.hpp"
#include "study/scoring.hpp"
#include "study/study.hpp"

namespace sojourn {
namespace {

bool is_trusted(const MethodRun& run, const Row& row) {
  return run.role == Role::baseline ? can_be_baseline(row) : row.value && !row.missed_limit;
}

/// Baselines come first among the runs. The results must outlive the lookup.
ValueLookup lookup_in(const Results& results) {
  std::map<std::pair<std::string_view, std::string_view>, std::pair<double, const MethodRun*>>
      values;
  for (const MethodRun& run : results.runs) {
    for (const Row& row : run.rows) {
      if (!is_trusted(run, row)) continue;
      values.try_emplace({row.measure, row.of}, row.value.value(), &run);
    }
  }
  return [known = std::move(values)](const std::string& measure, const std::string& of) {
    const auto found = known.find({measure, of});
    if (found == known.end()) return std::optional<KnownValue>();
    return std::optional(KnownValue{found->second.first, found->second.second->method});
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

Distributions none_because(std::string reason) {
  return {{.measure = "every distribution",
           .of = "model",
           .note = std::move(reason),
           .missed_limit = true}};
}

/// Those of a point that another process has run are made again from its model. Throws LimitError.
ModelViews views_at(const Study& study, const PointResults& point, const SolveOptions& options) {
  if (!point.has_lost_views) return point.results.views;
  const Context::Scope scope(options);
  Model model = load_model(with_point(study.document, point.point), options.for_a_side_task());
  if (model.routes.was_cut_short || point.results.routes.was_cut_short)
    throw options.lack_of_time();
  return std::move(model.views);
}

Distributions distributions_of(const Results& results, const ModelViews& views, std::size_t parts,
                               DetailEffort effort, SolveOptions options) {
  const bool is_solved = std::ranges::count(results.runs, "exact", &MethodRun::method) > 0;
  if (!is_solved || !views.distributions) return {};
  // With many parts, even to learn that each is out of reach takes long, and cannot be stopped.
  constexpr std::size_t few_parts = 1000;
  constexpr double bytes_of_a_tail = 1000 * sizeof(TailPoint);
  if (options.memory_left() <= 0 ||
      (parts > few_parts && bytes_of_a_tail * static_cast<double>(parts) > options.memory_left())) {
    return none_because("they could pass the memory limit");
  }
  if (parts > few_parts && options.out_of_time()) return none_because(options.stop_reason());
  if (parts > few_parts && effort != DetailEffort::full) {
    return none_because(
        "the model has over 1000 parts; --distributions asks for them all the same");
  }
  const double patience = patience_for(effort, options);
  if (effort != DetailEffort::full) {
    // In case a forecast was far too low.
    const auto end = Clock::now() + std::chrono::milliseconds(std::lround(2000 * patience) + 1000);
    options.deadline = std::min(options.deadline.value_or(end), end);
  }
  // A solver that suits the model's own chain may not suit these.
  options.solver = Solver::automatic;
  options.report("distributions");
  return views.distributions(lookup_in(results), patience, options.for_a_side_task());
}

}  // namespace

Details details_of(const Study& study, DetailEffort effort, const SolveOptions& options) {
  const std::optional<std::size_t> last = point_shown(study);
  if (!last) return {};
  Details details{.network_point = *last};
  const std::size_t parts = parts_in(study.document);
  Holding held = study.held;
  for (std::size_t p = 0; p < study.points.size(); ++p) {
    if (p != *last && effort != DetailEffort::full) continue;
    const Results& results = study.points[p].results;
    ModelViews views;
    try {
      views = views_at(study, study.points[p], options);
    } catch (const LimitError& limit) {
      details.distributions.push_back({p, none_because(limit.what()).front()});
    }
    if (p == *last && views.network) details.network = views.network(lookup_in(results));
    for (Distribution& distribution :
         distributions_of(results, views, parts, effort, limits_beside(held, options))) {
      const std::vector<TailPoint>& tail = distribution.tail.points;
      held.bytes +=
          static_cast<double>(2 * sizeof distribution + tail.capacity() * sizeof(TailPoint));
      held.rows += 1 + static_cast<double>(tail.size()) / 3;
      details.distributions.push_back({p, std::move(distribution)});
    }
  }
  return details;
}

}  // namespace sojourn
