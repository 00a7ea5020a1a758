#include "study/study.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "engine/analysis/solve_cache.hpp"
#include "engine/io/file_name.hpp"
#include "study/input/assignment.hpp"
#include "study/input/spelling.hpp"
#include "study/models/model_file.hpp"
#include "study/run/resources.hpp"
#include "study/run/what_if.hpp"
#include "study/sizing/sizing.hpp"
#include "study/sweep/packing.hpp"
#include "study/sweep/points.hpp"
#include "study/sweep/schedule.hpp"

namespace sojourn {
namespace {

/// This is the one place that tells the kinds of source apart, and refuses what one cannot do.
std::unique_ptr<ModelSource> open_source(ModelFile& file, const StudyRequest& request,
                                         const Context& limits) {
  if (!FileName(file.name).is_chain()) {
    if (request.chain.is_default()) return open_model_file(file, request.settings, limits);
    throw InputError(fmt::format(
        "{}: further files, --rewards, --distribution, --relative, --initial and --time are for a "
        "chain file, whose name ends in .tra, .drn, .mtx or .csv; sojourn export writes a model's "
        "chain",
        file.name));
  }
  if (!request.settings.empty()) throw InputError("--set changes a model file, not a chain file");
  if (!request.sweeps.empty() || request.sample || !request.choice.measures.empty()) {
    throw InputError("--sweep, --sample and --measure are for a model file, not a chain file");
  }
  // A mistyped method should not wait for a large file to be read.
  for (const std::string& method : request.choice.methods) choose("method", method, {exact_name});
  return open_chain_file(file.name, request.chain);
}

SweepPlan plan_sweep(const ModelSource& source, const StudyRequest& request) {
  SweepPlan plan = source.sweep_table ? read_sweep_table(*source.sweep_table) : SweepPlan{};
  if (request.ignores_sweep_table) plan = {};
  for (const std::string& setting : request.settings) {
    plan.release(split_option("--set", setting, "KEY=VALUE").key);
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

/// Returns what a sweep's points take before any has run.
Footprint footprint_of(const SweepPlan& plan) {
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
  const Footprint empty_points = footprint_of(plan);
  // The keys are tried on copies of the model.
  const double copies = plan.axes.empty() ? 0 : 2 * study.source->size().bytes;
  budget.check_memory({empty_points.bytes + copies});
  budget.add(empty_points);
  study.is_sampled = plan.sample.has_value();
  for (const Axis& axis : plan.axes) study.swept_keys.push_back(axis.key);
  std::vector<Point> points = points_of(plan, *study.source, seed);
  study.points.reserve(points.size());
  for (Point& point : points) study.points.push_back({std::move(point)});
}

void identify_checkpoint(const Study& study, Checkpoint& checkpoint) {
  if (!study.is_sweep() && !study.sizing) return study.source->identify(checkpoint);
  throw InputError(
      "--checkpoint is for one model, not for a sweep; choose a point with --set, and pass over "
      "a [sweep] table with --no-sweep");
}

/// Refuses a mistyped key before any point runs, and gives an integer key whole numbers only.
void fit_to_key(SizingQuestion& question, const ModelSource& source, Point point) {
  point.push_back({question.key, number_node(question.low, question.origin)});
  source.parameters_at(point);
  if (source.type_of(question.key) == ParameterType::integer) question.restrict_to_integers();
}

OldModel solve_old_model(const StudyRequest& request, const Study& study, Budget& budget,
                         SolveOptions options) {
  ModelFile file = request.against.value();
  const auto source = open_source(file, {}, limits_beside(budget.held(), options));
  if (source->name() != study.model) {
    throw InputError(fmt::format("--against {}: this is a {} model, but {} is a {} model",
                                 file.name, source->name(), request.file.name, study.model));
  }
  options = leaving_time(options, 0.5);  // The new model needs as long.
  Results results = budget.run(source->size(), run_method, true, [&](const MethodRunner& runner) {
    return run_methods(source->model_at({}, options), request.choice, options, runner);
  });
  if (source->sweep_table) results.warnings.emplace_back("its [sweep] table is not used");
  return {std::move(file), std::move(results), source->warnings};
}

/// Sends the old model's results from the root, which alone is sure to have all of its rows.
void share_old_model(Study& study, const Communicator& communicator) {
  if (communicator.size() == 1) return;
  communicator.together("the old model", [&] {
    const std::string packed = communicator.text_of(
        0, communicator.is_root() ? pack({{.results = study.against.value().results}}) : "");
    if (!communicator.is_root())
      study.against = OldModel{.results = unpack(packed).front().results};
  });
}

/// Blank rows let a point without results show in every column, if the limits leave room for them.
void copy_rows_without_values(const Results& pattern, PointResults& point, Budget& budget) {
  Footprint blanks = footprint_of(pattern);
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
  budget.add(footprint_of(point.results));
}

void refuse_if_nothing_is_valid(const std::vector<PointResults>& points) {
  const auto is_refused = [](const PointResults& point) {
    return point.status == PointStatus::invalid || point.status == PointStatus::unstable;
  };
  if (!std::ranges::all_of(points, is_refused)) return;
  // A mistyped method shows only at the stable points.
  const PointResults& telling = *std::ranges::max_element(points, {}, &PointResults::status);
  throw InputError(fmt::format("no point of the sweep can be run; {}: {}", place_of(telling.point),
                               telling.note));
}

void fill_points(Study& study, const PointWork& work, const Communicator& communicator,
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
  budget.prepare_sweep(study.source->size());
  run_sweep({study.points, work, communicator, budget}, options, on_end);
  refuse_if_nothing_is_valid(study.points);
  study.summary = summarise_sweep(study.points);
}

}  // namespace

Study run_study(const StudyRequest& request, SolveOptions options, const OnPoint& on_point) {
  if (request.sizing && !request.choice.measures.empty())
    throw InputError("--measure: the measures of size are those of --require");
  SolveCache cache;
  if (options.cache == nullptr) options.cache = &cache;
  Study study{.file = request.file, .tolerance = options.tolerance, .sizing = request.sizing};
  study.source = open_source(study.file, request, options);
  const ModelSource& source = *study.source;
  const SweepPlan plan = plan_sweep(source, request);
  study.model = source.name();
  Budget budget(options);
  budget.add({source.size().bytes + 2 * static_cast<double>(study.file.text.size())});
  add_points(study, plan, request.choice.simulation.seed, budget);
  if (options.checkpoint != nullptr) identify_checkpoint(study, *options.checkpoint);
  if (study.sizing) fit_to_key(*study.sizing, source, study.points.front().point);
  const bool takes_part = request.communicator->is_root() || options.is_distributed();
  if (request.against && takes_part) {
    // A slip in the new file should not wait for the old one's solve.
    if (!study.is_sweep()) source.model_at({}, {{.deadline = Clock::now()}});
    study.against = solve_old_model(request, study, budget, options);
  }
  if (request.against && study.is_sweep()) share_old_model(study, *request.communicator);

  const PointWork work = [&](const Point& point, const SolveOptions& own,
                             const MethodRunner& runner) {
    const Context::Scope scope(own);
    return budget.run(source.size(), runner, !study.sizing, [&](const MethodRunner& run) {
      Results results = study.sizing
                            ? size_model(source, point, *study.sizing, request.choice, own, run)
                            : run_methods(source.model_at(point, own), request.choice, own, run);
      if (study.against) add_changes(results, study.against->results);
      return results;
    });
  };
  if (study.is_sweep()) {
    fill_points(study, work, *request.communicator, budget, options, on_point);
  } else if (takes_part) {
    study.points.front() = finished_point({}, work({}, options, run_method));
    if (on_point) on_point(study, study.points.front());
  }
  study.held = budget.held();
  return study;
}

Exported export_study(const StudyRequest& request, const ExportRequest& output,
                      const SolveOptions& options) {
  const Context::Scope scope(options);
  ModelFile file = request.file;
  const auto source = open_source(file, request, options);
  const Model model = source->model_at({}, options);
  Exported exported{export_chain(model, output, options), source->warnings};
  std::ranges::copy(model.warnings, std::back_inserter(exported.warnings));
  if (source->sweep_table) exported.warnings.emplace_back("the [sweep] table is not used");
  std::ranges::copy(model.routes.faults(), std::back_inserter(exported.warnings));
  return exported;
}

}  // namespace sojourn
