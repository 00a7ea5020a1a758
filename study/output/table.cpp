#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "study/core/names.hpp"
#include "study/core/scoring.hpp"
#include "study/output/formats.hpp"
#include "study/output/numbers.hpp"
#include "study/output/route_text.hpp"
#include "study/output/terminal.hpp"

namespace sojourn {
namespace {

/// A row, with its place in a table.
struct Placed {
  const Row* row;
  std::string_view method;
  std::string_view line;
  bool shows_miss;
};

/// Lays out a table for each measure, or in a sweep for each measure and part.
class MeasureTables {
 public:
  explicit MeasureTables(double tolerance)
      : most_digits_(std::clamp(static_cast<int>(std::ceil(-std::log10(tolerance))) + 2, 8, 17)) {}

  /// Rows must come method by method.
  void add(std::string_view part, Placed placed) {
    blocks_.at({placed.row->measure, part}, part).rows.push_back(placed);
  }

  void write(TextStream& out) {
    for (const Block& block : blocks_.values) out << table(block) << "\n";
    if (any_missed_) out << "!   a limit on memory, time or tolerance was missed\n";
    for (std::size_t n = 0; n < notes_.values.size(); ++n) {
      out << fmt::format("[{}] {}\n", n + 1, printable(notes_.values[n]));
    }
    if (any_missed_ || !notes_.values.empty()) out << "\n";
  }

 private:
  struct Block {
    std::string_view part;
    std::vector<Placed> rows;
  };

  std::string table(const Block& block) {
    const std::string& measure = block.rows.front().row->measure;
    Grid grid(block.part.empty() ? measure : fmt::format("{} of {}", measure, block.part));
    // A method's values are padded to one width, so that their bounds or errors line up.
    std::vector<BoundedText> texts;
    texts.reserve(block.rows.size());
    std::map<std::string_view, std::size_t> widths;
    for (const Placed& placed : block.rows) {
      std::size_t& width = widths[placed.method];
      width = std::max(width, texts.emplace_back(texts_of(*placed.row)).value.size());
    }
    for (std::size_t r = 0; r < texts.size(); ++r) {
      const auto& [row, method, line, shows_miss] = block.rows[r];
      auto& [cell, remark] = texts[r];
      if (!remark.empty()) cell.append(widths[method] + 1 - cell.size(), ' ').append(remark);
      if (shows_miss) cell += " !";
      any_missed_ |= shows_miss;
      if (!row->note.empty())
        cell += fmt::format(" [{}]", notes_.position_of(row->note, row->note) + 1);
      grid.cell(std::string(line), std::string(method)) = std::move(cell) + ' ';
    }
    return std::move(grid).text();
  }

  /// Returns a value, and what follows it: its bound or its error.
  BoundedText texts_of(const Row& row) const {
    if (!row.value) return {"-", ""};
    if (row.bound) {
      const BoundedText text = format_bounded(*row.value, *row.bound, most_digits_);
      return {text.value, "± " + text.bound};
    }
    const bool is_count = row.sized && *row.value == std::floor(*row.value);
    return {is_count ? fmt::format("{}", *row.value) : fmt::format("{:#.5g}", *row.value),
            row.relative_error ? format_error(ratio_of(row)) : ""};
  }

  int most_digits_;
  OrderedMap<std::pair<std::string_view, std::string_view>, Block> blocks_;
  OrderedMap<std::string_view, std::string_view> notes_;
  bool any_missed_ = false;
};

void write_measures(const Results& results, TextStream& out) {
  MeasureTables tables(results.tolerance);
  for (const MethodRun& run : results.runs) {
    for (const Row& row : run.rows) tables.add("", {&row, run.method, row.of, row.missed_limit});
  }
  tables.write(out);
}

std::string describe_bounds(const MethodRun& run) {
  std::set<std::string_view> kinds;
  for (const Row& row : run.rows) {
    if (row.bound) kinds.insert(name_of(row.bound->kind));
  }
  return kinds.empty() ? "no values" : fmt::format("{} bounds", fmt::join(kinds, " and "));
}

Cells summary_line(const MethodRun& run) {
  Cells line{"  " + run.method, format_seconds(run.seconds)};
  const ErrorSummary errors(run);
  if (errors.worst != nullptr) {
    line.push_back(format_percent(errors.mean_error));
    line.push_back(format_factor(errors.mean_factor()));
    line.push_back(fmt::format("{} ({} of {}{})", format_error(ratio_of(*errors.worst)),
                               errors.worst->measure, errors.worst->of,
                               errors.worst->resolved == false ? ", not resolved" : ""));
  } else {
    line.push_back(run.role == Role::baseline ? describe_bounds(run) : "not scored");
    line.resize(line.size() + 2);
  }
  const auto missed = std::ranges::count_if(run.rows, &Row::missed_limit);
  if (missed > 0)
    line.push_back(fmt::format("! {} of {} values missed a limit", missed, run.rows.size()));
  return line;
}

std::string summary_table(const Results& results) {
  std::vector<Cells> lines{{"method", "time"}};
  const auto is_scored = [](const MethodRun& run) { return ErrorSummary(run).scored > 0; };
  if (std::ranges::any_of(results.runs, is_scored)) {
    lines.front().insert(lines.front().end(), {"mean error", "mean factor", "worst error"});
  }
  for (const MethodRun& run : results.runs) lines.push_back(summary_line(run));
  return align_columns(lines);
}

/// Results that rest on a single solve say how it was made. JSON lists any number of solves.
std::string solver_line(const Results& results) {
  if (results.runs.size() != 1 || results.runs.front().solves.size() != 1) return "";
  const SolveSummary& summary = results.runs.front().solves.front().summary;
  if (results.runs.front().method == simulation_name) {
    return fmt::format("\n{:.3g} events, {}; ± gives 95% intervals\n",
                       static_cast<double>(summary.iterations), summary.choice);
  }
  return fmt::format("\n{}\n", printable(summary.brief()));
}

std::string route_table(const Routes& routes) {
  if (routes.flows.empty()) return "";
  std::vector<Cells> lines{{"flow", "route, to paste into the flow's table"}};
  for (const FlowRoute& route : routes.flows)
    lines.push_back({"  " + route.flow, route_note(route)});
  return align_columns(lines) + '\n';
}

/// A method that only some points have keeps the place that it has at those points.
std::vector<std::string_view> methods_of(const Study& study) {
  std::vector<std::string_view> methods;
  for (const PointResults& point : study.points) {
    auto next = methods.begin();
    for (const MethodRun& run : point.results.runs) {
      auto place = std::ranges::find(methods, run.method);
      if (place == methods.end()) place = methods.insert(next, run.method);
      next = place + 1;
    }
  }
  return methods;
}

/// A block for each measure and part, and a line for each point.
void write_points(const Study& study, TextStream& out) {
  std::vector<std::string> places;
  places.reserve(study.points.size());
  for (const PointResults& point : study.points) {
    places.push_back(point.results.runs.empty() ? "" : describe(point.point));
  }
  MeasureTables tables(study.tolerance);
  for (const std::string_view method : methods_of(study)) {
    for (std::size_t p = 0; p < places.size(); ++p) {
      const PointResults& point = study.points[p];
      const auto run = std::ranges::find(point.results.runs, method, &MethodRun::method);
      if (run == point.results.runs.end()) continue;
      for (const Row& row : run->rows) {
        const std::string_view part = study.sizing ? std::string_view() : row.of;
        tables.add(part, {&row, method, places[p], row.missed_limit && point.has_run});
      }
    }
  }
  tables.write(out);
}

}  // namespace

void write_table(const Study& study, TextStream& out) {
  const Results& first = study.points.front().results;
  if (study.is_sweep()) {
    write_points(study, out);
    if (study.against) out << change_tables(study);
    write_summary_table(study, out);
  } else if (study.sizing) {
    out << sizing_table(*study.sizing, first);
  } else {
    write_measures(first, out << route_table(first.routes));
    if (study.against) out << change_tables(study);
    out << summary_table(first) << solver_line(first);
  }
}

}  // namespace sojourn
