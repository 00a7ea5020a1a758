#include "study/run/own_approximation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <utility>

#include "study/core/scoring.hpp"
#include "study/input/spelling.hpp"
#include "study/run/methods.hpp"

namespace sojourn {
namespace {

void check_own_name(const std::string& name, const Results& results) {
  const auto is_taken = [&](std::string_view other) { return same_keyword(name, other); };
  if (name.empty()) throw InputError("an approximation needs a name");
  if (is_taken(exact_name) || is_taken(simulation_name) ||
      std::ranges::any_of(results.runs, is_taken, &MethodRun::method)) {
    throw InputError(fmt::format("there is a method '{}' already", name));
  }
}

/// A mistyped measure or part would otherwise just go unscored.
void check_own_rows(MethodRun& own, const Results& results) {
  RowNames known;
  for (const MethodRun& run : results.runs) known.add(run);
  std::set<std::pair<std::string, std::string>> given;
  for (Row& row : own.rows) {
    row.measure = known.check(row.measure, row.of);
    if (!given.emplace(row.measure, row.of).second) {
      throw InputError(fmt::format("{} gives {} of {} twice", own.method, row.measure, row.of));
    }
    if (!row.value && row.note.empty()) row.note = "the approximation does not apply";
  }
}

}  // namespace

std::vector<MethodRun> run_own_approximation(
    const Study& study, const std::string& name,
    const std::function<MethodResult(Node model)>& estimate) {
  if (study.sizing) throw InputError("an approximation of your own can be compared, but not sized");
  std::vector<MethodRun> runs;
  for (const PointResults& point : study.points) {
    if (!point.has_run) continue;
    check_own_name(name, point.results);
    Node model = study.source->parameters_at(point.point);
    const auto run = [&](const SolveOptions&) { return estimate(std::move(model)); };
    MethodRun own = run_method({name, Role::approximation, run, /*has_side_effects=*/true}, {});
    check_own_rows(own, point.results);
    score(own, point.results);
    runs.push_back(std::move(own));
  }
  return runs;
}

void add_own_runs(Study& study, std::vector<MethodRun> runs) {
  auto run = runs.begin();
  for (PointResults& point : study.points) {
    if (point.has_run) point.results.runs.push_back(std::move(*run++));
  }
  if (study.is_sweep()) study.summary = summarise_sweep(study.points);
}

}  // namespace sojourn
