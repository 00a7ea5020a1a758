#include "study/study.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "engine/solve_cache.hpp"
#include "engine/time_scope.hpp"
#include "study/chosen_measures.hpp"
#include "study/input/assignment.hpp"
#include "study/input/model_text.hpp"
#include "study/sizing/sizing.hpp"
#include "study/sweep/points.hpp"
#include "study/sweep/schedule.hpp"
#include "study/what_if.hpp"

namespace sojourn {
namespace {

void append_with_place(std::vector<std::string>& lines, const std::string& place,
                       const std::vector<std::string>& more) {
  for (const std::string& line : more)
    lines.push_back(place.empty() ? line : fmt::format("{}: {}", place, line));
}

std::string place_of(const PointResults& point) {
  return point.point.empty() ? "" : "at " + describe(point.point);
}

/// Applies the settings, and takes the sweep out of the document.
SweepPlan prepare(Node& document, const StudyRequest& request) {
  SweepPlan plan = extract_sweep(document);
  if (request.ignores_sweep_table) plan = {};
  for (const std::string& setting : request.settings) {
    apply_setting(document, setting);
    plan.release(split_option("--set", setting, "KEY=VALUE").key);
  }
  if (const Node* table = document.find("sweep")) {
    throw InputError(fmt::format("{}: a sweep is given with --sweep", table->origin));
  }
  if (request.sizing) plan.release(request.sizing->key);
  plan.add_options(request.sweeps);
  if (request.sample) plan.sample = request.sample;
  for (const Axis& axis : plan.axes) {
    if (!request.sizing || axis.key != request.sizing->key) continue;
    throw InputError(fmt::format("{}: this key cannot be both swept and sized", axis.origin));
  }
  return plan;
}

OldModel solve_old_model(ModelFile file, const StudyRequest& request, Study& study,
                         SolveOptions options) {
  const Node document = parse_model_text(file.text, file.name, options, study.file_warnings);
  if (const std::string own = model_name(document); own != study.model) {
    throw InputError(fmt::format("--against {}: this is a {} model, but {} is a {} model",
                                 file.name, own, request.file.name, study.model));
  }
  // The new model needs as long.
  if (options.deadline) *options.deadline -= (*options.deadline - Clock::now()) / 2;
  OldModel old{file, run_for_measures(load_model(document, options), request.methods,
                                      request.measures, options, request.simulation)};
  if (document.find("sweep") != nullptr)
    old.results.warnings.emplace_back("its [sweep] table is not used");
  return old;
}

/// So that a point without results still shows in every column.
void copy_rows_without_values(const Results& pattern, PointResults& point) {
  for (const MethodRun& run : pattern.runs) {
    MethodRun& blank = point.results.runs.emplace_back(MethodRun{run.method, run.role});
    for (const Row& row : run.rows) {
      blank.rows.push_back(
          {{.measure = row.measure, .of = row.of, .note = point.note, .missed_limit = true}});
    }
  }
}

void refuse_if_nothing_is_valid(const std::vector<PointResults>& points) {
  const auto is_refused = [](const PointResults& point) {
    return point.status == PointStatus::invalid || point.status == PointStatus::unstable;
  };
  if (!std::ranges::all_of(points, is_refused)) return;
  // A mistyped method shows only at the stable points.
  const PointResults& telling = *std::ranges::max_element(points, {}, &PointResults::status);
  throw InputError(
      fmt::format("no point of the sweep can be run; {}: {}", place_of(telling), telling.note));
}

void run_sweep(Study& study, const PointWork& work, const SolveOptions& options,
               const OnPoint& on_point) {
  const Results* pattern = nullptr;
  std::vector<PointResults*> waiting;
  run_points(study.points, work, options, [&](PointResults& ended) {
    if (ended.status != PointStatus::not_run) waiting.push_back(&ended);
    if (pattern == nullptr && ended.has_run) pattern = &ended.results;
    if (pattern == nullptr) return;
    for (PointResults* point : std::exchange(waiting, {})) {
      if (!point->has_run) copy_rows_without_values(*pattern, *point);
      if (on_point) on_point(study, *point);
    }
  });
  refuse_if_nothing_is_valid(study.points);
  study.summary = summarise_sweep(study.points);
}

}  // namespace

std::vector<std::string> Study::warnings() const {
  std::vector<std::string> lines = file_warnings;
  if (against) append_with_place(lines, against->file.name, against->results.warnings);
  for (const PointResults& point : points)
    append_with_place(lines, place_of(point), point.results.warnings);
  return lines;
}

std::vector<std::string> Study::missed_limits() const {
  std::vector<std::string> lines;
  const auto stopped = std::ranges::find(points, PointStatus::not_run, &PointResults::status);
  if (stopped != points.end()) {
    lines.push_back(fmt::format(
        "{}; {} of {} points were not finished", stopped->note,
        std::ranges::count(points, PointStatus::not_run, &PointResults::status), points.size()));
  }
  if (against) append_with_place(lines, against->file.name, against->results.missed_limits());
  for (const PointResults& point : points) {
    if (point.status == PointStatus::not_run) continue;
    append_with_place(lines, place_of(point),
                      point.has_run ? point.results.missed_limits() : std::vector{point.note});
  }
  return lines;
}

Study study_of(Results results) {
  Study study{.model = results.model, .tolerance = results.tolerance};
  study.points.push_back(finished_point({}, std::move(results)));
  return study;
}

Study run_study(const StudyRequest& request, SolveOptions options, const OnPoint& on_point) {
  if (request.sizing && !request.measures.empty())
    throw InputError("--measure: the measures of size are those of --require");
  SolveCache cache;
  if (options.cache == nullptr) options.cache = &cache;
  ModelFile file = request.file;
  std::vector<std::string> file_warnings;
  Node document = parse_model_text(file.text, file.name, options, file_warnings);
  const SweepPlan plan = prepare(document, request);
  Study study{.file = std::move(file),
              .file_warnings = std::move(file_warnings),
              .document = document,
              .model = model_name(document),
              .tolerance = options.tolerance,
              .is_sampled = plan.sample.has_value(),
              .sizing = request.sizing};
  for (const Axis& axis : plan.axes) study.swept_keys.push_back(axis.key);
  for (Point& point : points_of(plan, document, request.simulation.seed))
    study.points.push_back({std::move(point)});

  const Node first = with_point(document, study.points.front().point);
  if (study.sizing && is_whole_key(first, study.sizing->key,
                                   number_node(study.sizing->low, study.sizing->origin))) {
    study.sizing->make_whole();
  }
  const bool takes_part = request.team->leads() || options.backend != nullptr;
  if (request.against && (takes_part || study.is_sweep())) {
    // A slip in the new file should not wait for the old one's solve.
    if (!study.is_sweep()) load_model(first, {.deadline = Clock::now()});
    study.against = solve_old_model(*request.against, request, study, options);
  }

  const PointWork work = [&](const Point& point, const SolveOptions& own,
                             const MethodRunner& runner) {
    const TimeScope scope(own);
    const Node here = with_point(document, point);
    Results results =
        study.sizing
            ? size_model(here, *study.sizing, request.methods, own, request.simulation, runner)
            : run_for_measures(load_model(here, own), request.methods, request.measures, own,
                               request.simulation, runner);
    if (study.against) add_changes(results, study.against->results);
    return results;
  };
  if (study.is_sweep()) {
    run_sweep(study, work, options, on_point);
  } else if (takes_part) {
    study.points.front() = finished_point({}, work({}, options, run_method));
    if (on_point) on_point(study, study.points.front());
  }
  return study;
}

}  // namespace sojourn
