#include "study/run.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <set>
#include <utility>

#include "engine/core/context.hpp"
#include "engine/linear/backend.hpp"
#include "study/input/spelling.hpp"
#include "study/scoring.hpp"

namespace sojourn {
namespace {

void mark_missed(Row& row, std::string reason) {
  if (!row.missed_limit || row.note.empty()) row.note = std::move(reason);
  row.missed_limit = true;
}

/// The last guard against printing a wrong number as right.
void vet(Row& row, Role role, double tolerance) {
  if (!row.value) return;
  const bool has_bound = row.bound && std::isfinite(row.bound->size);
  if (!std::isfinite(*row.value) || (role == Role::baseline && !has_bound)) {
    row.value.reset();
    row.bound.reset();
    mark_missed(row, "the method reached no value that can be trusted");
  } else if (has_bound && row.bound->kind != BoundKind::confidence &&
             !BoundedValue{*row.value, row.bound->size}.meets(tolerance)) {
    mark_missed(row, fmt::format("the error bound misses the tolerance of {:g}", tolerance));
  }
}

SolveOptions reporting_as(const std::string& method, SolveOptions options) {
  if (!options.on_progress) return options;
  options.report(method);
  options.on_progress = [method, outer = options.on_progress](std::string_view status) {
    outer(fmt::format("{}: {}", method, status));
  };
  return options;
}

Method simulation_of(const Model& model, const SimulationOptions& simulation) {
  return {std::string(simulation_name), Role::baseline,
          std::bind_front(model.simulate, simulation)};
}

bool is_baseline(const Method& method) { return method.role == Role::baseline; }

/// A single run of microseconds measures mostly cold caches and the writing of progress.
double typical_seconds(const Method& method, SolveOptions options, double first) {
  constexpr double brief = 1e-3;
  constexpr std::size_t most_runs = 31;
  if (first >= brief || options.out_of_time()) return first;
  options.on_progress = nullptr;
  std::vector<double> times;
  const Clock::time_point start = Clock::now();
  while (times.size() < 3 || (times.size() < most_runs && seconds_since(start) < brief)) {
    const Clock::time_point before = Clock::now();
    try {
      method.run(options);
    } catch (const LimitError&) {
      return first;  // its result stands, though a limit has been reached since
    }
    times.push_back(seconds_since(before));
  }
  std::ranges::sort(times);
  return times[times.size() / 2];
}

constexpr std::string_view every_measure = "every measure";

/// A method that is stopped before it has made its rows gets one for all, and the others go on.
MethodRun run_or_note_stop(const MethodRunner& runner, const Method& method,
                           const SolveOptions& options) {
  const Clock::time_point start = Clock::now();
  try {
    return runner(method, options);
  } catch (const LimitError& stop) {
    return {.method = method.name,
            .role = method.role,
            .rows = {row_for_every_measure(stop.what())},
            .seconds = seconds_since(start)};
  }
}

using RowsByName = std::map<std::pair<std::string, std::string>, Row*>;

/// The rows that could not be the baseline though the measure exists.
RowsByName gaps_in(MethodRun& exact) {
  RowsByName gaps;
  for (Row& row : exact.rows) {
    if (row.missed_limit && !can_be_baseline(row)) gaps[{row.measure, row.of}] = &row;
  }
  return gaps;
}

/// Where the simulation has answered, its row decides whether a limit was missed.
void hand_over(const RowsByName& gaps, const MethodRun& simulated) {
  for (const Row& row : simulated.rows) {
    const auto gap = gaps.find({row.measure, row.of});
    if (gap == gaps.end() || (row.missed_limit && !row.value)) continue;
    Row& exact = *gap->second;
    exact.value.reset();
    exact.bound.reset();
    exact.missed_limit = false;
    exact.note = fmt::format("simulated instead, because {}", exact.note);
  }
}

/// Gives `exact` a gap for each row of the approximations that only the simulation can score.
void add_simulated_measures(const Model& model, Results& results) {
  if (model.simulated_measures.empty()) return;
  std::vector<Row>& exact = results.runs.front().rows;
  std::set<std::pair<std::string, std::string>> listed;
  for (const Row& row : exact) listed.emplace(row.measure, row.of);
  for (std::size_t m = 1; m < results.runs.size(); ++m) {
    for (const Row& row : results.runs[m].rows) {
      if (std::ranges::count(model.simulated_measures, row.measure) == 0) continue;
      if (!listed.emplace(row.measure, row.of).second) continue;
      mark_missed(exact.emplace_back(Row{{row.measure, row.of}}),
                  "the exact method does not give this measure");
    }
  }
}

void fall_back(const Model& model, const SolveOptions& options, SimulationOptions simulation,
               const MethodRunner& runner, Results& results) {
  add_simulated_measures(model, results);
  const RowsByName gaps = gaps_in(results.runs.front());
  if (gaps.empty()) return;
  const bool lacks_all = gaps.contains({std::string(every_measure), "model"});
  simulation.wanted = [&](const std::string& measure, const std::string& of) {
    return lacks_all || gaps.contains({measure, of});
  };
  MethodRun simulated = run_or_note_stop(runner, simulation_of(model, simulation), options);
  hand_over(gaps, simulated);
  results.runs.insert(results.runs.begin() + 1, std::move(simulated));
}

}  // namespace

Row row_for_every_measure(std::string reason) {
  return {{.measure = std::string(every_measure),
           .of = "model",
           .note = std::move(reason),
           .missed_limit = true}};
}

std::vector<Method> select_methods(const Model& model, const std::vector<std::string>& names,
                                   const SimulationOptions& simulation) {
  if (names.empty()) return model.methods;
  std::vector<Method> all = model.methods;
  if (model.simulate) {
    all.insert(std::ranges::find_if_not(all, is_baseline), simulation_of(model, simulation));
  }
  std::set<std::size_t> chosen;
  for (const std::string& name : names) chosen.insert(choose("method", name, names_of(all)));
  std::vector<Method> methods;
  methods.reserve(chosen.size());
  for (const std::size_t m : chosen) methods.push_back(all[m]);
  return methods;
}

SolveOptions leaving_time(SolveOptions options) {
  if (options.deadline && !options.out_of_time()) {
    *options.deadline -= (*options.deadline - Clock::now()) / 3;
  }
  return options;
}

MethodRun run_once(const Method& method, const SolveOptions& options) {
  const Clock::time_point start = Clock::now();
  const Context::Scope scope(options);
  MethodResult result = method.run(reporting_as(method.name, options));
  MethodRun run{.method = method.name,
                .role = method.role,
                .solves = std::move(result.solves),
                .seconds = seconds_since(start)};
  run.rows.reserve(result.estimates.size());
  for (Estimate& estimate : result.estimates) {
    vet(run.rows.emplace_back(Row{std::move(estimate)}), method.role, options.tolerance);
  }
  return run;
}

MethodRun run_method(const Method& method, const SolveOptions& options) {
  SolveOptions own = options;
  // An approximation that happened to solve the baseline's chain would make that look free.
  if (method.role != Role::baseline) {
    own = options.for_a_side_task();
    own.cache = nullptr;
  }
  MethodRun run = run_once(method, own);
  // Each rank would repeat the method as often as its own clock allowed.
  if (!own.is_distributed() && own.checkpoint == nullptr) {
    run.seconds = typical_seconds(method, own, run.seconds);
  }
  return run;
}

Results run_methods(const Model& model, const std::vector<std::string>& names,
                    const SolveOptions& options, const SimulationOptions& simulation,
                    const MethodRunner& runner) {
  const std::vector<Method> methods = select_methods(model, names, simulation);
  const bool may_fall_back = names.empty() && model.simulate;
  Results results{model.name,     options.tolerance, std::vector<MethodRun>(methods.size()),
                  model.warnings, model.routes,      model.views};
  results.routes.was_interrupted = model.routes.was_cut_short && options.is_interrupted();
  // The baselines run last, for they would take all the time that a limit allows.
  const auto baselines = static_cast<std::size_t>(std::ranges::count_if(methods, is_baseline));
  for (std::size_t m = baselines; m < methods.size(); ++m) {
    results.runs[m] = run_or_note_stop(runner, methods[m], options);
  }
  for (std::size_t m = 0; m < baselines; ++m) {
    const bool is_last = m + 1 == baselines && !may_fall_back;
    results.runs[m] =
        run_or_note_stop(runner, methods[m], is_last ? options : leaving_time(options));
  }
  if (may_fall_back && options.communicator().is_root()) {
    fall_back(model, options, simulation, runner, results);
  } else if (baselines > 1) {
    hand_over(gaps_in(results.runs[0]), results.runs[1]);
  }
  score(results);
  return results;
}

}  // namespace sojourn
