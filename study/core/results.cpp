#include "study/core/results.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace sojourn {
namespace {

void append_missed_limits(const MethodRun& run, std::vector<std::string>& lines) {
  std::map<std::string_view, std::size_t> rows_with;
  std::vector<const Row*> firsts;
  for (const Row& row : run.rows) {
    if (row.missed_limit && ++rows_with[row.note] == 1) firsts.push_back(&row);
  }
  for (const Row* row : firsts) {
    const std::size_t others = rows_with[row->note] - 1;
    lines.push_back(fmt::format("{} {} of {}{}: {}", run.method, row->measure, row->of,
                                others == 0 ? "" : fmt::format(" and {} more", others), row->note));
  }
}

}  // namespace

bool MethodRun::ran_out_of_memory() const {
  return stopped_by == Outcome::out_of_memory ||
         std::ranges::any_of(solves, [](const PartSolve& solve) {
           return solve.summary.outcome == Outcome::out_of_memory;
         });
}

std::vector<std::string> Routes::faults() const {
  std::vector<std::string> lines;
  if (!stop_reason.empty()) {
    lines.push_back(fmt::format("routing: {}, so better routes may exist", stop_reason));
  }
  for (const FlowRoute& route : flows) {
    if (route.fault.empty()) continue;
    lines.push_back(fmt::format("flow '{}'{}: {}", route.flow,
                                route.is_admitted() ? "" : " is not admitted", route.fault));
  }
  return lines;
}

std::vector<std::string> Results::missed_limits() const {
  std::vector<std::string> lines = routes.faults();
  for (const MethodRun& run : runs) append_missed_limits(run, lines);
  return lines;
}

RowIndex first_rows(const Results& results, bool (*accepts)(const MethodRun&, const Row&)) {
  RowIndex index;
  for (const MethodRun& run : results.runs) {
    for (const Row& row : run.rows) {
      if (accepts(run, row)) index.try_emplace({row.measure, row.of}, &run, &row);
    }
  }
  return index;
}

PointResults finished_point(Point point, Results results) {
  const std::vector<std::string> reasons = results.missed_limits();
  return {std::move(point), reasons.empty() ? PointStatus::done : PointStatus::limit,
          reasons.empty() ? "" : reasons.front(), std::move(results), true};
}

}  // namespace sojourn
