#include "study/run/details.hpp"

#include <algorithm>
#include <cmath>

#include "engine/analysis/cost.hpp"
#include "study/core/scoring.hpp"
#include "study/run/budget.hpp"

namespace sojourn {
namespace {

bool is_trusted(const MethodRun& run, const Row& row) {
  return run.role == Role::baseline ? can_be_baseline(row) : row.value && !row.missed_limit;
}

/// Baselines come first among the runs. The results must outlive the lookup.
ValueLookup lookup_in(const Results& results) {
  return
      [known = first_rows(results, is_trusted)](const std::string& measure, const std::string& of) {
        const auto found = known.find({measure, of});
        if (found == known.end()) return std::optional<KnownValue>();
        const auto [run, row] = found->second;
        return std::optional(KnownValue{row->value.value(), run->method});
      };
}

/// Returns the last point that was done, or else the last that has any results, or else null.
const PointResults* point_shown(const Study& study) {
  const PointResults* shown = nullptr;
  for (const PointResults& point : study.points) {
    const bool keeps_shown = shown != nullptr && shown->status == PointStatus::done;
    if (point.has_run && (point.status == PointStatus::done || !keeps_shown)) shown = &point;
  }
  return shown;
}

/// JSON must not feel slower than the table, whereas a report is worth a short wait.
double max_seconds_for(DetailLevel level, const SolveOptions& options) {
  if (level == DetailLevel::slight) return 0.2;
  if (level == DetailLevel::moderate) return 20;
  return options.deadline ? std::max(0.0, -2 * seconds_since(*options.deadline))
                          : default_time_budget;
}

Distributions none_because(std::string reason) {
  return {{.measure = "every distribution",
           .of = "model",
           .note = std::move(reason),
           .missed_limit = true}};
}

/// The views of a point that another process has run are rebuilt from its model. Throws LimitError.
ModelViews views_at(const Study& study, const PointResults& point, const SolveOptions& options) {
  if (!point.has_lost_views) return point.results.views;
  const Context::Scope scope(options);
  Model model = study.source->model_at(point.point, options.for_a_side_task());
  if (!model.routes.stop_reason.empty() || !point.results.routes.stop_reason.empty())
    throw options.lack_of_time();
  return std::move(model.views);
}

Distributions distributions_of(const Results& results, const ModelViews& views, std::size_t parts,
                               DetailLevel level, SolveOptions options) {
  const bool is_solved = std::ranges::count(results.runs, exact_name, &MethodRun::method) > 0;
  if (!is_solved || !views.distributions) return {};
  // With many parts, even to learn that each exceeds the limits takes long, and cannot be stopped.
  constexpr std::size_t few_parts = 1000;
  constexpr double bytes_of_a_tail = 1000 * sizeof(TailPoint);
  if (options.memory_left() <= 0 ||
      (parts > few_parts && bytes_of_a_tail * static_cast<double>(parts) > options.memory_left())) {
    return none_because("they could pass the memory limit; raise --max-memory");
  }
  if (parts > few_parts && options.out_of_time()) return none_because(options.stop_reason());
  if (parts > few_parts && level != DetailLevel::full) {
    return none_because(
        "the model has over 1000 parts; --distributions asks for them all the same");
  }
  const double max_seconds = max_seconds_for(level, options);
  if (level != DetailLevel::full) {
    // The deadline is for the case that a cost estimate was far too low.
    const auto end =
        Clock::now() + std::chrono::milliseconds(std::lround(2000 * max_seconds) + 1000);
    options.deadline = std::min(options.deadline.value_or(end), end);
  }
  // A solver that suits the model's own chain may not suit these.
  options.solver = Solver::automatic;
  options.report("distributions");
  return views.distributions(lookup_in(results), max_seconds, options.for_a_side_task());
}

}  // namespace

Details details_of(const Study& study, DetailLevel level, const SolveOptions& options) {
  const PointResults* shown = point_shown(study);
  if (shown == nullptr) return {};
  Details details{.network_point = shown->point};
  const std::size_t parts = study.source->size().parts;
  Footprint held = study.held;
  for (const PointResults& point : study.points) {
    if (&point != shown && level != DetailLevel::full) continue;
    const Results& results = point.results;
    ModelViews views;
    try {
      views = views_at(study, point, options);
    } catch (const LimitError& limit) {
      details.distributions.push_back({point.point, none_because(limit.what()).front()});
    }
    if (&point == shown && views.network) details.network = views.network(lookup_in(results));
    for (Distribution& distribution :
         distributions_of(results, views, parts, level, limits_beside(held, options))) {
      const std::vector<TailPoint>& tail = distribution.tail.points;
      held.bytes +=
          static_cast<double>(2 * sizeof distribution + tail.capacity() * sizeof(TailPoint));
      held.rows += 1 + static_cast<double>(tail.size()) / 3;
      details.distributions.push_back({point.point, std::move(distribution)});
    }
  }
  return details;
}

}  // namespace sojourn
