#include "study/run/what_if.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>

namespace sojourn {
namespace {

/// The method, or nothing for a baseline; the measure; the part.
using Identity = std::tuple<std::string_view, std::string_view, std::string_view>;

Identity identity_of(const MethodRun& run, const Row& row) {
  return {run.role == Role::baseline ? std::string_view() : run.method, row.measure, row.of};
}

/// Of several baselines, the first that has a value.
std::map<Identity, const Row*> best_rows(const Results& results) {
  std::map<Identity, const Row*> rows;
  for (const MethodRun& run : results.runs) {
    for (const Row& row : run.rows) {
      const Row*& best = rows[identity_of(run, row)];
      if (best == nullptr || !best->value) best = &row;
    }
  }
  return rows;
}

Change change_between(const Row& old, const Row& row, double tolerance) {
  Change change{.old_value = old.value};
  if (!old.value || !row.value) return change;
  const double difference = *row.value - *old.value;
  change.difference = difference;
  if (*old.value != 0) change.relative = difference / std::abs(*old.value);
  if (old.bound && row.bound) change.bound = old.bound->size + row.bound->size;
  const double doubt = change.bound.value_or(0);
  if (std::abs(difference) > doubt) {
    change.kind = ChangeKind::changed;
  } else {
    const bool is_sharp = doubt <= 2.5 * tolerance * std::abs(*old.value);
    change.kind = is_sharp ? ChangeKind::unchanged : ChangeKind::unresolved;
  }
  return change;
}

MethodRun* run_like(const MethodRun& old, Results& results) {
  const auto found = std::ranges::find_if(results.runs, [&](const MethodRun& run) {
    return run.role == old.role && (run.role == Role::baseline || run.method == old.method);
  });
  return found == results.runs.end() ? nullptr : &*found;
}

}  // namespace

void add_changes(Results& results, const Results& old) {
  const std::map<Identity, const Row*> before = best_rows(old);
  std::map<Identity, const Row*> gone = before;
  for (MethodRun& run : results.runs) {
    for (Row& row : run.rows) {
      const auto found = before.find(identity_of(run, row));
      gone.erase(identity_of(run, row));
      row.change = std::make_shared<Change>(
          found == before.end() ? Change{ChangeKind::added}
                                : change_between(*found->second, row, results.tolerance));
    }
  }
  for (const MethodRun& run : old.runs) {
    MethodRun* heir = run_like(run, results);
    for (const Row& row : run.rows) {
      const auto found = gone.find(identity_of(run, row));
      if (heir == nullptr || found == gone.end() || found->second != &row) continue;
      heir->rows.push_back(
          {{.measure = row.measure, .of = row.of, .note = "only in the old model"}});
      heir->rows.back().change = std::make_shared<Change>(Change{ChangeKind::removed, row.value});
    }
  }
}

}  // namespace sojourn
