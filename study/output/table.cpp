#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <unordered_map>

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
  std::unordered_map<std::string_view, std::size_t> numbers_;
  std::vector<std::string_view> texts_;
};

/// A row, with the name of its line.
struct Placed {
  const Row* row;
  std::string_view line;
  bool shows_miss;
};

/// One method's rows in one block.
struct Column {
  std::string_view method;
  std::vector<Placed> rows;
};

/// The rows of one measure, or in a sweep those of one measure and part.
struct Block {
  std::string title;
  std::vector<Column> columns;
};

/// Keeps blocks in the order in which they are first met. Rows must come method by method.
class Blocks {
 public:
  void add(std::string_view method, std::string_view part, Placed placed) {
    const std::string& measure = placed.row->measure;
    const auto [found, is_new] = numbers_.try_emplace({measure, part}, blocks_.size());
    if (is_new)
      blocks_.push_back({part.empty() ? measure : fmt::format("{} of {}", measure, part)});
    std::vector<Column>& columns = blocks_[found->second].columns;
    if (columns.empty() || columns.back().method != method) columns.push_back({method});
    columns.back().rows.push_back(placed);
  }

  const std::vector<Block>& all() const { return blocks_; }

 private:
  std::map<std::pair<std::string_view, std::string_view>, std::size_t> numbers_;
  std::vector<Block> blocks_;
};

class MeasureTables {
 public:
  explicit MeasureTables(double tolerance)
      : most_digits_(std::clamp(static_cast<int>(std::ceil(-std::log10(tolerance))) + 2, 8, 17)) {}

  void write(const Blocks& blocks, TextStream& out) {
    for (const Block& block : blocks.all()) out << table(block) << "\n";
    out << footnotes();
  }

 private:
  std::string table(const Block& block) {
    Numbering names;
    std::vector<Cells> lines{{block.title}};
    for (const Column& column : block.columns) {
      const std::size_t place = lines.front().size();
      lines.front().emplace_back(column.method);
      Cells cells = cells_of(column);
      for (std::size_t r = 0; r < cells.size(); ++r) {
        const std::string_view name = column.rows[r].line;
        const std::size_t line = names.number_of(name) + 1;
        if (line == lines.size()) {
          lines.emplace_back(block.columns.size() + 1).front().append("  ").append(name);
        }
        lines[line][place] = std::move(cells[r]);
      }
    }
    return align_columns(std::move(lines));
  }

  std::string footnotes() const {
    std::string text = any_missed_ ? "!   a limit on memory, time or tolerance was missed\n" : "";
    for (std::size_t n = 0; n < notes_.texts().size(); ++n) {
      text += fmt::format("[{}] {}\n", n + 1, printable(notes_.texts()[n]));
    }
    return text.empty() ? text : text + '\n';
  }

  /// A value, and what follows it: its bound or its error.
  std::pair<std::string, std::string> texts_of(const Row& row) const {
    if (!row.value) return {"-", ""};
    if (!row.bound) {
      const bool is_count = row.sized && *row.value == std::floor(*row.value);
      return {is_count ? fmt::format("{}", *row.value) : fmt::format("{:#.5g}", *row.value),
              row.relative_error ? format_error(ratio_of(row)) : ""};
    }
    const BoundedText text = row.bound->kind == BoundKind::confidence
                                 ? format_interval(*row.value, row.bound->size)
                                 : format_bounded(*row.value, row.bound->size, most_digits_);
    return {text.value, "± " + text.bound};
  }

  std::string marks_of(const Row& row, bool shows_miss) {
    any_missed_ |= shows_miss;
    const std::string mark = shows_miss ? " !" : "";
    return row.note.empty() ? mark : fmt::format("{} [{}]", mark, notes_.number_of(row.note) + 1);
  }

  Cells cells_of(const Column& column) {
    Cells cells;
    Cells remarks;
    cells.reserve(column.rows.size());
    remarks.reserve(column.rows.size());
    std::size_t width = 0;
    for (const Placed& placed : column.rows) {
      auto [value, remark] = texts_of(*placed.row);
      width = std::max(width, value.size());
      cells.push_back(std::move(value));
      remarks.push_back(std::move(remark));
    }
    for (std::size_t r = 0; r < cells.size(); ++r) {
      std::string& cell = cells[r];
      if (!remarks[r].empty()) cell.append(width + 1 - cell.size(), ' ').append(remarks[r]);
      cell.append(marks_of(*column.rows[r].row, column.rows[r].shows_miss)).push_back(' ');
    }
    return cells;
  }

  int most_digits_;
  Numbering notes_;
  bool any_missed_ = false;
};

void write_measures(const Results& results, TextStream& out) {
  Blocks blocks;
  for (const MethodRun& run : results.runs) {
    for (const Row& row : run.rows) blocks.add(run.method, "", {&row, row.of, row.missed_limit});
  }
  MeasureTables(results.tolerance).write(blocks, out);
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
    line.push_back(format_factor(errors.factor.value()));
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
  const auto is_scored = [](const MethodRun& run) { return summarise_errors(run).scored > 0; };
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

/// One that only some points have stands where it does at those.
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
  Blocks blocks;
  for (const std::string_view method : methods_of(study)) {
    for (std::size_t p = 0; p < places.size(); ++p) {
      const PointResults& point = study.points[p];
      const auto run = std::ranges::find(point.results.runs, method, &MethodRun::method);
      if (run == point.results.runs.end()) continue;
      for (const Row& row : run->rows) {
        const std::string_view part = study.sizing ? std::string_view() : row.of;
        blocks.add(method, part, {&row, places[p], row.missed_limit && point.has_run});
      }
    }
  }
  MeasureTables(study.tolerance).write(blocks, out);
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
