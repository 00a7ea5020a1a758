#include <fmt/core.h>

#include <map>

#include "study/core/names.hpp"
#include "study/output/formats.hpp"
#include "study/output/numbers.hpp"
#include "study/output/route_text.hpp"
#include "study/output/terminal.hpp"

namespace sojourn {
namespace {

std::string change_cell(const Change& change) {
  if (!change.difference)
    return change.kind == ChangeKind::unknown ? "-" : std::string(name_of(change.kind));
  if (change.kind == ChangeKind::unchanged) return "unchanged";
  const std::string size = change.relative ? signed_percent(*change.relative)
                                           : fmt::format("{:+.3g}", *change.difference);
  return change.kind == ChangeKind::unresolved ? size + " (not resolved)" : size;
}

std::string rough_value(const std::optional<double>& value) {
  return value ? fmt::format("{:#.4g}", *value) : "-";
}

void add_change(Grid& grid, const std::string& line, const std::string& method, const Row& row) {
  // The first method that has a new value gives both values.
  const bool is_first = grid.cell(line, "old").empty();
  if (is_first || (row.value && grid.cell(line, "new") == rough_value({}))) {
    grid.cell(line, "old") = rough_value(row.change->old_value);
    grid.cell(line, "new") = rough_value(row.value);
  }
  grid.cell(line, method) = change_cell(*row.change);
}

std::string moved_routes(const Routes& old, const PointResults& point) {
  std::map<std::string_view, const FlowRoute*> old_routes;
  for (const FlowRoute& route : old.flows) old_routes.emplace(route.flow, &route);
  std::string text;
  for (const FlowRoute& route : point.results.routes.flows) {
    const FlowRoute* before = old_routes[route.flow];
    if (before == nullptr || before->hops == route.hops) continue;
    text += printable(fmt::format("flow {}{}{} had {}, and now has {}", route.flow,
                                  point.point.empty() ? "" : " at ", describe(point.point),
                                  route_note(*before), route_note(route))) +
            '\n';
  }
  return text.empty() ? text : text + '\n';
}

}  // namespace

std::string change_tables(const Study& study) {
  const OldModel& old = study.against.value();
  OrderedMap<std::string_view, Grid> grids;
  std::string text =
      fmt::format("Changes from {}; old and new are by the first method that has a value\n\n",
                  printable(old.file.name));
  for (const PointResults& point : study.points) {
    if (point.status == PointStatus::not_run) continue;
    text += moved_routes(old.results.routes, point);
    const std::string place = point.point.empty() ? "" : " at " + describe(point.point);
    for (const MethodRun& run : point.results.runs) {
      for (const Row& row : run.rows) {
        if (row.change)
          add_change(grids.at(row.measure, row.measure), row.of + place, run.method, row);
      }
    }
  }
  for (Grid& grid : grids.values) text += std::move(grid).text() + '\n';
  return text;
}

}  // namespace sojourn
