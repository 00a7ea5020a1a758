#include "study/run.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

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

std::vector<const Method*> select(const Model& model, const std::vector<std::string>& names) {
  std::set<std::size_t> chosen;
  for (const std::string& name : names)
    chosen.insert(choose("method", name, names_of(model.methods)));
  std::vector<const Method*> methods;
  for (std::size_t m = 0; m < model.methods.size(); ++m) {
    if (names.empty() || chosen.contains(m)) methods.push_back(&model.methods[m]);
  }
  return methods;
}

}  // namespace

MethodRun run_method(const Method& method, const SolveOptions& options) {
  const Clock::time_point start = Clock::now();
  MethodResult result = method.run(reporting_as(method.name, options));
  MethodRun run{.method = method.name,
                .role = method.role,
                .solves = std::move(result.solves),
                .seconds = seconds_since(start)};
  for (Estimate& estimate : result.estimates) {
    vet(run.rows.emplace_back(Row{std::move(estimate)}), method.role, options.tolerance);
  }
  return run;
}

Results run_methods(const Model& model, const std::vector<std::string>& names,
                    const SolveOptions& options) {
  const std::vector<const Method*> methods = select(model, names);
  Results results{model.name, options.tolerance, std::vector<MethodRun>(methods.size()),
                  model.warnings};
  // The baseline runs last, for it would take all the time that a limit allows.
  for (const Role role : {Role::approximation, Role::baseline}) {
    for (std::size_t m = 0; m < methods.size(); ++m) {
      if (methods[m]->role == role) results.runs[m] = run_method(*methods[m], options);
    }
  }
  score(results);
  return results;
}

}  // namespace sojourn
