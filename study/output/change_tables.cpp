#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "study/output/names.hpp"
#include "study/output/numbers.hpp"
#include "study/output/route_text.hpp"
#include "study/output/study_tables.hpp"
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

/// One measure's lines, which grow as its rows are met.
class ChangeBlock {
 public:
  explicit ChangeBlock(const std::string& measure) : lines_{{measure, "old", "new"}} {}

  void add(const std::string& method, const std::string& label, const Row& row) {
    const Change& change = row.change.value();
    const auto [place, is_new] = line_of_.try_emplace(label, lines_.size());
    if (is_new) lines_.push_back({"  " + label, "-", "-"});
    Cells& head = lines_.front();
    const auto column =
        static_cast<std::size_t>(std::find(head.begin() + 3, head.end(), method) - head.begin());
    if (column == head.size()) head.push_back(method);
    Cells& line = lines_[place->second];
    line.resize(std::max(line.size(), column + 1));
    line[column] = change_cell(change);
    if (line[2] != "-" || (!row.value && !is_new)) return;
    line[1] = rough_value(change.old_value);
    line[2] = rough_value(row.value);
  }

  std::string text() const { return align_columns(lines_) + '\n'; }

 private:
  std::vector<Cells> lines_;
  std::map<std::string, std::size_t> line_of_;
};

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
  std::vector<ChangeBlock> blocks;
  std::map<std::string, std::size_t> block_of;
  std::string text =
      fmt::format("Changes from {}; old and new are by the first method that has a value\n\n",
                  printable(old.file.name));
  for (const PointResults& point : study.points) {
    if (point.status == PointStatus::not_run) continue;
    text += moved_routes(old.results.routes, point);
    const std::string place = point.point.empty() ? "" : " at " + describe(point.point);
    for (const MethodRun& run : point.results.runs) {
      for (const Row& row : run.rows) {
        if (!row.change) continue;
        const auto [found, is_new] = block_of.try_emplace(row.measure, blocks.size());
        if (is_new) blocks.emplace_back(row.measure);
        blocks[found->second].add(run.method, row.of + place, row);
      }
    }
  }
  for (const ChangeBlock& block : blocks) text += block.text();
  return text;
}

}  // namespace sojourn
