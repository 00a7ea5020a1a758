#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "study/output/formats.hpp"
#include "study/output/names.hpp"
#include "study/output/numbers.hpp"
#include "study/output/route_text.hpp"
#include "study/output/study_tables.hpp"
#include "study/output/terminal.hpp"
#include "study/scoring.hpp"

namespace sojourn {
namespace {

/// Numbers texts in the order in which they are first met.
class Numbering {
 public:
  std::size_t number_of(std::string_view text) {
    const auto [found, is_new] = numbers_.try_emplace(text, texts_.size());
    if (is_new) texts_.push_back(text);
    return found->second;
  }

  const std::vector<std::string_view>& texts() const { return texts_; }

 private:
  std::map<std::string_view, std::size_t> numbers_;
  std::vector<std::string_view> texts_;
};

/// One method's rows for one measure.
struct Column {
  std::string_view method;
  std::vector<const Row*> rows;
};

class MeasureTables {
 public:
  explicit MeasureTables(double tolerance)
      : most_digits_(std::clamp(static_cast<int>(std::ceil(-std::log10(tolerance))) + 2, 8, 17)) {}

  std::string table(std::string_view measure, const std::vector<Column>& columns) {
    Numbering parts;
    for (const Column& column : columns) {
      for (const Row* row : column.rows) parts.number_of(row->of);
    }
    std::vector<Cells> lines{{std::string(measure)}};
    for (const std::string_view part : parts.texts()) lines.push_back({fmt::format("  {}", part)});
    for (const Column& column : columns) {
      lines.front().emplace_back(column.method);
      for (Cells& line : lines) line.resize(lines.front().size());
      const Cells cells = cells_of(column);
      for (std::size_t r = 0; r < cells.size(); ++r) {
        lines[parts.number_of(column.rows[r]->of) + 1].back() = cells[r];
      }
    }
    return align_columns(lines);
  }

  std::string footnotes() const {
    std::string text = any_missed_ ? "!   a limit on memory, time or tolerance was missed\n" : "";
    for (std::size_t n = 0; n < notes_.texts().size(); ++n) {
      text += fmt::format("[{}] {}\n", n + 1, printable(notes_.texts()[n]));
    }
    return text.empty() ? text : text + '\n';
  }

 private:
  /// A value, and what follows it: its bound or its error.
  std::pair<std::string, std::string> texts_of(const Row& row) const {
    if (!row.value) return {"-", ""};
    if (!row.bound) {
      const bool is_count = row.sized && *row.value == std::floor(*row.value);
      return {is_count ? fmt::format("{}", *row.value) : fmt::format("{:#.5g}", *row.value),
              row.relative_error ? signed_percent(*row.relative_error) : ""};
    }
    const BoundedText text = row.bound->kind == BoundKind::confidence
                                 ? format_interval(*row.value, row.bound->size)
                                 : format_bounded(*row.value, row.bound->size, most_digits_);
    return {text.value, "± " + text.bound};
  }

  std::string marks_of(const Row& row) {
    any_missed_ |= row.missed_limit;
    const std::string mark = row.missed_limit ? " !" : "";
    return row.note.empty() ? mark : fmt::format("{} [{}]", mark, notes_.number_of(row.note) + 1);
  }

  Cells cells_of(const Column& column) {
    std::size_t width = 0;
    for (const Row* row : column.rows) width = std::max(width, texts_of(*row).first.size());
    Cells cells;
    for (const Row* row : column.rows) {
      const auto [value, remark] = texts_of(*row);
      cells.push_back((remark.empty() ? value : fmt::format("{:<{}} {}", value, width, remark)) +
                      marks_of(*row) + ' ');
    }
    return cells;
  }

  int most_digits_;
  Numbering notes_;
  bool any_missed_ = false;
};

std::string measure_tables(const Results& results) {
  Numbering measures;
  std::map<std::size_t, std::vector<Column>> columns_of;
  for (const MethodRun& run : results.runs) {
    for (const Row& row : run.rows) {
      std::vector<Column>& columns = columns_of[measures.number_of(row.measure)];
      if (columns.empty() || columns.back().method != run.method) columns.push_back({run.method});
      columns.back().rows.push_back(&row);
    }
  }
  MeasureTables tables(results.tolerance);
  std::string text;
  for (const auto& [measure, columns] : columns_of) {
    text += tables.table(measures.texts()[measure], columns) + '\n';
  }
  return text + tables.footnotes();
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
  const ErrorSummary errors = summarise_errors(run);
  if (errors.worst != nullptr) {
    line.push_back(format_percent(errors.mean));
    line.push_back(fmt::format("{} ({} of {}{})",
                               signed_percent(errors.worst->relative_error.value()),
                               errors.worst->measure, errors.worst->of,
                               errors.worst->resolved == false ? ", not resolved" : ""));
  } else {
    line.push_back(run.role == Role::baseline ? describe_bounds(run) : "not scored");
    line.emplace_back();
  }
  const auto missed = std::ranges::count_if(run.rows, &Row::missed_limit);
  if (missed > 0)
    line.push_back(fmt::format("! {} of {} values missed a limit", missed, run.rows.size()));
  return line;
}

std::string summary_table(const Results& results) {
  std::vector<Cells> lines{{"method", "time"}};
  const auto is_scored = [](const MethodRun& run) { return summarise_errors(run).scored > 0; };
  if (std::ranges::any_of(results.runs, is_scored)) {
    lines.front().insert(lines.front().end(), {"mean error", "worst error"});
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

/// Turns a sweep into results with a block for each measure and part, and a line for each point.
Results by_point(const Study& study) {
  Results turned{.tolerance = study.tolerance};
  for (const PointResults& point : study.points) {
    const std::string place = describe(point.point);
    auto next = turned.runs.begin();
    for (const MethodRun& run : point.results.runs) {
      auto column = std::ranges::find(turned.runs, run.method, &MethodRun::method);
      if (column == turned.runs.end()) column = turned.runs.insert(next, {run.method, run.role});
      next = column + 1;
      for (Row row : run.rows) {
        if (!study.sizing) row.measure += " of " + row.of;
        row.of = place;
        row.missed_limit &= point.has_run;
        column->rows.push_back(std::move(row));
      }
    }
  }
  return turned;
}

}  // namespace

std::string as_table(const Study& study) {
  if (study.is_sweep()) {
    return measure_tables(by_point(study)) + (study.against ? change_tables(study) : "") +
           summary_as_table(study);
  }
  const Results& results = study.points.front().results;
  if (study.sizing) return sizing_table(*study.sizing, results);
  return route_table(results.routes) + measure_tables(results) +
         (study.against ? change_tables(study) : "") + summary_table(results) +
         solver_line(results);
}

}  // namespace sojourn
