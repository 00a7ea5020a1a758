#include <fmt/format.h>

#include <algorithm>

#include "engine/core/characters.hpp"
#include "models/traffic/overloaded.hpp"
#include "study/input/spelling.hpp"
#include "study/output/document.hpp"
#include "study/output/formats.hpp"
#include "study/output/route_text.hpp"

namespace sojourn {
namespace {

/// Collects the fields that are its columns, and skips the others.
class CsvLine : public FieldSink {
 public:
  /// Without columns of its own, the line takes every field in the order in which they come.
  explicit CsvLine(Words columns = {}) : columns_(std::move(columns)), cells_(columns_.size()) {}

  void put(FieldKey key, const FieldValue& value) override {
    const std::size_t column = std::ranges::find(columns_, key.name) - columns_.begin();
    if (column == columns_.size()) {
      if (!takes_all_) return;
      columns_.push_back(key.name);
      cells_.emplace_back();
    }
    cells_[column] =
        std::visit(Overloaded{[](std::string_view text) { return text_cell(text); },
                              [](JsonText text) { return text_cell(text.json); },
                              [](std::size_t count) { return std::to_string(count); },
                              []<class Value>(std::optional<Value> own) {
                                return own ? fmt::format("{}", *own) : "";
                              },
                              []<class Item>(std::span<Item> /*list*/) { return std::string(); }},
                   value);
  }

  void nest(FieldKey /*key*/, Shape /*shape*/, const std::function<void()>& /*visit*/) override {}

  std::string header() const { return fmt::format("{}\n", fmt::join(columns_, ",")); }

  /// Writes the line and clears it for the next.
  void flush(TextStream& out) {
    for (std::string& cell : cells_) {
      out << cell << (&cell == &cells_.back() ? "\n" : ",");
      cell.clear();
    }
  }

 private:
  Words columns_;
  std::vector<std::string> cells_;
  bool takes_all_ = columns_.empty();
};

/// New columns go at the end, for scripts may rely on the positions of the older ones.
CsvLine line_for_rows(const Study& study) {
  Words columns{"point",      "measure",        "of",       "method",  "value", "error_bound",
                "bound_kind", "relative_error", "baseline", "seconds", "note",  "missed_limit",
                "resolved"};
  if (study.sizing) columns.insert(columns.end(), {"verdict", "target_miss"});
  if (study.against) {
    columns.insert(columns.end(),
                   {"old_value", "change", "change_bound", "relative_change", "change_kind"});
  }
  columns.emplace_back("ratio");
  return CsvLine(columns);
}

}  // namespace

std::string text_cell(std::string_view text) {
  const std::size_t start = text.find_first_not_of(" \t\r\n");
  const bool is_formula = start != std::string_view::npos && text.find_first_of("=+-@") == start;
  if (!is_formula && text.find_first_of("\",;") == std::string_view::npos &&
      !has_control_character(text)) {
    return std::string(text);
  }
  std::string cell = is_formula ? "\"'" : "\"";
  for (const char c : text) cell.append(c == '"' ? 2 : 1, c);
  return cell + '"';
}

std::string csv_header(const Study& study) { return line_for_rows(study).header(); }

void write_csv_rows(const Study& study, const PointResults& point, TextStream& out) {
  const std::string place = point_as_json(point.point);
  CsvLine line = line_for_rows(study);
  const auto write = [&](const Row& row, std::string_view method, double seconds) {
    line("point", JsonText{place});
    fields(line, row, method, seconds);
    line.flush(out);
  };
  for (const MethodRun& run : point.results.runs) {
    for (const Row& row : run.rows) write(row, run.method, run.seconds);
  }
  for (const FlowRoute& route : point.results.routes.flows) {
    write({{"route", route.flow, {}, {}, route_note(route), !route.fault.empty()}}, "routing",
          point.results.routes.seconds);
  }
}

void write_csv(const Study& study, TextStream& out) {
  out << csv_header(study);
  for (const PointResults& point : study.points) write_csv_rows(study, point, out);
}

void write_distributions_csv(const Study& study, TextStream& out) {
  CsvLine subject({"point", "measure", "of", "variable", "at", "probability", "error_bound",
                   "bound_kind", "note"});
  out << subject.header();
  for (const Details::AtPoint& found : study.details.distributions) {
    fields(subject, found);
    for (const auto& [at, probability, error_bound] : found.distribution.tail.points) {
      CsvLine line = subject;
      line("at", at);
      line("probability", probability);
      line("error_bound", error_bound);
      line.flush(out);
    }
    if (found.distribution.tail.points.empty()) subject.flush(out);
  }
}

void write_summary_csv(const Study& study, TextStream& out) {
  CsvLine line;
  fields(line, SweepSummary{});
  out << line.header();
  for (const SweepSummary& summary : study.summary) {
    fields(line, summary);
    line.flush(out);
  }
}

}  // namespace sojourn
