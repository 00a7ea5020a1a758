#include "study/study.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "engine/analysis/solve_cache.hpp"
#include "engine/core/context.hpp"
#include "study/checkpoint_subject.hpp"
#include "study/chosen_measures.hpp"
#include "study/input/assignment.hpp"
#include "study/input/model_text.hpp"
#include "study/input/ranges.hpp"
#include "study/resources.hpp"
#include "study/sizing/sizing.hpp"
#include "study/sweep/over_ranks.hpp"
#include "study/sweep/packing.hpp"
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

/// What its points take before any has run.
Holding holding_of(const SweepPlan& plan) {
  double grid = 1;
  double bytes_of_a_point = 2 * sizeof(PointResults);  // with its note, and one row or message
  for (const Axis& axis : plan.axes) {
    grid *= static_cast<double>(axis.range ? axis.range->count.value_or(1) : axis.values.size());
    const Node value = axis.values.empty() ? number_node(0, axis.origin) : axis.values.front();
    bytes_of_a_point +=
        static_cast<double>(sizeof(std::string) + axis.key.size()) + bytes_of(value);
  }
  const double points = plan.sample ? static_cast<double>(*plan.sample) : grid;
  if (points > most_points) return {};  // refused later, unless whole numbers make them fewer
  return {points * bytes_of_a_point, points};
}

void add_points(Study& study, const SweepPlan& plan, std::uint64_t seed, Budget& budget) {
  const Holding empty_points = holding_of(plan);
  // The keys are tried on copies of the model.
  const double copies = plan.axes.empty() ? 0 : 2 * bytes_of(study.document);
  budget.check_memory({empty_points.bytes + copies});
  budget.add(empty_points);
  for (const Axis& axis : plan.axes) study.swept_keys.push_back(axis.key);
  std::vector<Point> points = points_of(plan, study.document, seed);
  study.points.reserve(points.size());
  for (Point& point : points) study.points.push_back({std::move(point)});
}

Results solve_point(const Study& study, const Point& point, const StudyRequest& request,
                    const SolveOptions& options, const MethodRunner& runner) {
  if (study.sizing) {
    return size_model(with_point(study.document, point), *study.sizing, request.methods, options,
                      request.simulation, runner);
  }
  const Model model = point.empty() ? load_model(study.document, options)
                                    : load_model(with_point(study.document, point), options);
  return run_for_measures(model, request.methods, request.measures, options, request.simulation,
                          runner);
}

OldModel solve_old_model(ModelFile file, const StudyRequest& request, Study& study, Budget& budget,
                         SolveOptions options) {
  const Node document = parse_model_text(
      file.text, file.name, limits_beside(budget.held(), options), study.file_warnings);
  if (const std::string own = model_name(document); own != study.model) {
    throw InputError(fmt::format("--against {}: this is a {} model, but {} is a {} model",
                                 file.name, own, request.file.name, study.model));
  }
  // The new model needs as long.
  if (options.deadline) *options.deadline -= (*options.deadline - Clock::now()) / 2;
  const auto solve = [&](const MethodRunner& runner) {
    return run_for_measures(load_model(document, options), request.methods, request.measures,
                            options, request.simulation, runner);
  };
  OldModel old{std::move(file), within_budget(budget, document, run_method, true, solve)};
  if (document.find("sweep") != nullptr)
    old.results.warnings.emplace_back("its [sweep] table is not used");
  return old;
}

/// Only the first rank is sure to have all of its rows.
void share_old_model(Study& study, const Communicator& communicator) {
  if (communicator.size() == 1) return;
  communicator.together("the old model", [&] {
    const std::string packed =
        communicator.text_of(0, communicator.is_root() ? pack(study.against.value().results) : "");
    if (!communicator.is_root()) study.against = OldModel{.results = unpack_results(packed)};
  });
}

/// So that a point without results still shows in every column, if the limits leave room for that.
void copy_rows_without_values(const Results& pattern, PointResults& point, Budget& budget) {
  Holding blanks = holding_of(pattern);
  blanks.bytes += blanks.rows * static_cast<double>(point.note.size());
  const bool fits = budget.has_memory_for(blanks) && budget.has_time_for(blanks);
  for (const MethodRun& run : pattern.runs) {
    MethodRun& blank = point.results.runs.emplace_back(MethodRun{run.method, run.role});
    if (!fits) {
      blank.rows.push_back(row_for_every_measure(point.note));
      break;
    }
    blank.rows.reserve(run.rows.size());
    for (const Row& row : run.rows) {
      blank.rows.push_back(
          {{.measure = row.measure, .of = row.of, .note = point.note, .missed_limit = true}});
    }
  }
  budget.add(holding_of(point.results));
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

void run_sweep(Study& study, const PointWork& work, const Communicator& communicator,
               Budget& budget, const SolveOptions& options, const OnPoint& on_point) {
  const Results* pattern = nullptr;
  std::vector<PointResults*> waiting;
  const OnEnd on_end = [&](PointResults& ended) {
    if (ended.status != PointStatus::not_run) waiting.push_back(&ended);
    if (pattern == nullptr && ended.has_run) pattern = &ended.results;
    if (pattern == nullptr) return;
    for (PointResults* point : std::exchange(waiting, {})) {
      if (!point->has_run) copy_rows_without_values(*pattern, *point, budget);
      if (on_point) on_point(study, *point);
    }
  };
  release_freed_memory();
  RoomForPoints room(budget, study.document);
  if (communicator.size() > 1) {
    run_points_over_ranks({study.points, work, communicator, budget, room}, options, on_end);
  } else {
    run_points(study.points, work, room, options.for_a_side_task(), on_end);
  }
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
  Node parsed = parse_model_text(file.text, file.name, options, file_warnings);
  const SweepPlan plan = prepare(parsed, request);
  Study study{.file = std::move(file),
              .file_warnings = std::move(file_warnings),
              .document = std::move(parsed),
              .tolerance = options.tolerance,
              .is_sampled = plan.sample.has_value(),
              .sizing = request.sizing};
  const Node& document = study.document;
  study.model = model_name(document);
  Budget budget(options);
  budget.add({bytes_of(document) + 2 * static_cast<double>(study.file.text.size())});
  add_points(study, plan, request.simulation.seed, budget);
  if (options.checkpoint != nullptr) identify_checkpoint(study, *options.checkpoint);

  const auto first = [&] { return with_point(document, study.points.front().point); };
  if (study.sizing && is_whole_key(first(), study.sizing->key,
                                   number_node(study.sizing->low, study.sizing->origin))) {
    study.sizing->make_whole();
  }
  const bool takes_part = request.communicator->is_root() || options.is_distributed();
  if (request.against && takes_part) {
    // A slip in the new file should not wait for the old one's solve.
    if (!study.is_sweep()) load_model(document, {{.deadline = Clock::now()}});
    study.against = solve_old_model(*request.against, request, study, budget, options);
  }
  if (request.against && study.is_sweep()) share_old_model(study, *request.communicator);

  const PointWork work = [&](const Point& point, const SolveOptions& own,
                             const MethodRunner& runner) {
    const Context::Scope scope(own);
    return within_budget(budget, document, runner, !study.sizing, [&](const MethodRunner& run) {
      Results results = solve_point(study, point, request, own, run);
      if (study.against) add_changes(results, study.against->results);
      return results;
    });
  };
  if (study.is_sweep()) {
    run_sweep(study, work, *request.communicator, budget, options, on_point);
  } else if (takes_part) {
    study.points.front() = finished_point({}, work({}, options, run_method));
    if (on_point) on_point(study, study.points.front());
  }
  study.held = budget.held();
  return study;
}

}  // namespace sojourn
