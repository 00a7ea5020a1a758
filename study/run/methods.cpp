#include "study/run/methods.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "engine/core/communicator.hpp"
#include "study/core/scoring.hpp"
#include "study/input/spelling.hpp"
#include "study/run/resources.hpp"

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
            .seconds = seconds_since(start),
            .stopped_by = stop.outcome()};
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
  const bool lacks_all = results.runs.front().stopped_by.has_value();
  simulation.wanted = [&](const std::string& measure, const std::string& of) {
    return lacks_all || gaps.contains({measure, of});
  };
  MethodRun simulated = run_or_note_stop(runner, simulation_of(model, simulation), options);
  hand_over(gaps, simulated);
  results.runs.insert(results.runs.begin() + 1, std::move(simulated));
}

/// Prepares a baseline for a back end, on which all ranks run it.
Method for_all_ranks(Method method, bool can_be_distributed) {
  method.run = [can_be_distributed, run = std::move(method.run)](const SolveOptions& options) {
    if (!options.is_distributed()) return run(options);
    if (!can_be_distributed) return run(options.undistributed());
    // A rank that a limit has sent ahead must not join the others in a chain of another model.
    options.communicator().together("the start of a method", [] {});
    return run(options);
  };
  return method;
}

Results run_and_score(const Model& model, const MethodChoice& choice, const SolveOptions& options,
                      const MethodRunner& runner) {
  const std::vector<Method> methods = select_methods(model, choice);
  const bool may_fall_back = choice.methods.empty() && model.simulate;
  Results results{model.name,     options.tolerance, std::vector<MethodRun>(methods.size()),
                  model.warnings, model.routes,      model.views};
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
    fall_back(model, options, choice.simulation, runner, results);
  } else if (baselines > 1) {
    hand_over(gaps_in(results.runs[0]), results.runs[1]);
  }
  score(results);
  if (model.conclude) model.conclude(results);
  return results;
}

}  // namespace

Row row_for_every_measure(std::string reason) {
  return {
      {.measure = "every measure", .of = "model", .note = std::move(reason), .missed_limit = true}};
}

std::vector<Method> select_methods(const Model& model, const MethodChoice& choice) {
  std::vector<Method> methods;
  methods.reserve(model.methods.size() + 1);
  for (const Method& method : model.methods) {
    methods.push_back(is_baseline(method) ? for_all_ranks(method, model.can_be_distributed)
                                          : method);
  }
  if (choice.methods.empty()) return methods;
  if (model.simulate) {
    methods.insert(std::ranges::find_if_not(methods, is_baseline),
                   simulation_of(model, choice.simulation));
  }
  std::set<std::string> chosen;
  for (const std::string& name : choice.methods) {
    chosen.insert(methods[choose("method", name, names_of(methods))].name);
  }
  std::erase_if(methods, [&](const Method& method) { return !chosen.contains(method.name); });
  return methods;
}

SolveOptions leaving_time(SolveOptions options, double fraction) {
  if (options.deadline && !options.out_of_time()) {
    *options.deadline -= duration_of(-fraction * seconds_since(*options.deadline));
  }
  return options;
}

MethodRun run_method(const Method& method, const SolveOptions& options) {
  SolveOptions own = is_baseline(method) ? options : options.for_a_side_task();
  // An approximation that happened to solve the baseline's chain would make that look free.
  if (!is_baseline(method)) own.cache = nullptr;
  const Clock::time_point start = Clock::now();
  const Context::Scope scope(own);
  MethodResult result = method.run(reporting_as(method.name, own));
  MethodRun run{method.name, method.role, {}, std::move(result.solves), seconds_since(start)};
  run.rows.reserve(result.estimates.size());
  for (Estimate& estimate : result.estimates) {
    vet(run.rows.emplace_back(Row{std::move(estimate)}), method.role, own.tolerance);
  }
  // Each rank would repeat the method as often as its own clock allowed.
  if (!method.has_side_effects && !own.is_distributed() && own.checkpoint == nullptr) {
    run.seconds = typical_seconds(method, own, run.seconds);
  }
  return run;
}

Results run_methods(const Model& model, MethodChoice choice, const SolveOptions& options,
                    const MethodRunner& runner) {
  if (choice.measures.empty()) return run_and_score(model, choice, options, runner);
  RowNames offered;
  choice.simulation.wanted = [&](const std::string& measure, const std::string& of) {
    offered.add(measure, of);
    return std::ranges::any_of(choice.measures, std::bind_front(same_keyword, measure));
  };
  const auto run_and_select = [&](const Method& method, const SolveOptions& own) {
    MethodRun run = runner(method, own);
    std::erase_if(run.rows,
                  [&](const Row& row) { return !choice.simulation.wanted(row.measure, row.of); });
    run.rows.shrink_to_fit();
    return run;
  };
  Results results = run_and_score(model, choice, options, run_and_select);
  // A method that was stopped may have had the measures.
  const auto was_stopped = [](const MethodRun& run) { return run.stopped_by.has_value(); };
  if (std::ranges::any_of(results.runs, was_stopped)) return results;
  for (const std::string& measure : choice.measures) offered.check(measure);
  return results;
}

void RowNames::add(const MethodRun& run) {
  for (const Row& row : run.rows) add(row.measure, row.of);
}

std::string RowNames::check(std::string_view measure, const std::optional<std::string>& of) const {
  const Words measures = keys_of(parts_);
  std::string name(measures[choose("measure", measure, measures)]);
  const std::set<std::string>& parts = parts_.at(name);
  if (!of || parts.contains(*of)) return name;
  throw InputError(unknown_word("part", *of, {parts.begin(), parts.end()}));
}

}  // namespace sojourn
