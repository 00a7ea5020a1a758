#include <fmt/core.h>

#include <cmath>

#include "study/output/csv_cell.hpp"
#include "study/output/formats.hpp"
#include "study/output/names.hpp"
#include "study/output/route_text.hpp"

namespace sojourn {
namespace {

std::string number_cell(std::optional<double> number) {
  return number ? fmt::format("{}", *number) : "";
}

std::string_view flag_cell(std::optional<bool> flag) {
  if (!flag) return "";
  return *flag ? "true" : "false";
}

/// The cells of the columns that only sizing or a comparison with an old model has, and then the
/// ratio. That comes last so that the older columns keep their positions.
std::string further_cells(const Study& study, const Row& row) {
  std::string cells;
  if (study.sizing) {
    const Sized sized = row.sized.value_or(Sized{});
    cells += fmt::format(",{},{}", sized.verdict ? name_of(*sized.verdict) : "",
                         sized.by_baseline ? number_cell(sized.by_baseline->miss) : "");
  }
  if (study.against) {
    const Change change = row.change.value_or(Change{});
    cells += fmt::format(",{},{},{},{},{}", number_cell(change.old_value),
                         number_cell(change.difference), number_cell(change.bound),
                         number_cell(change.relative), row.change ? name_of(change.kind) : "");
  }
  return cells + ',' + number_cell(row.ratio);
}

}  // namespace

std::string csv_header(const Study& study) {
  return fmt::format(
      "point,measure,of,method,value,error_bound,bound_kind,relative_error,baseline,seconds,note,"
      "missed_limit,resolved{}{},ratio\n",
      study.sizing ? ",verdict,target_miss" : "",
      study.against ? ",old_value,change,change_bound,relative_change,change_kind" : "");
}

void write_csv_rows(const Study& study, const PointResults& point, TextStream& out) {
  const std::string place = text_cell(point_as_json(point.point));
  const Results& results = point.results;
  for (const MethodRun& run : results.runs) {
    const std::string method = text_cell(run.method);
    const std::string seconds = number_cell(run.seconds);
    for (const Row& row : run.rows) {
      out << place << "," << text_cell(row.measure) << "," << text_cell(row.of) << "," << method
          << "," << number_cell(row.value) << "," << (row.bound ? number_cell(row.bound->size) : "")
          << "," << (row.bound ? name_of(row.bound->kind) : "") << ","
          << number_cell(row.relative_error) << "," << row.baseline << "," << seconds << ","
          << text_cell(row.note) << "," << flag_cell(row.missed_limit) << ","
          << flag_cell(row.resolved) << further_cells(study, row) << "\n";
    }
  }
  for (const FlowRoute& route : results.routes.flows) {
    out << fmt::format("{},route,{},routing,,,,,,{},{},{},{}\n", place, text_cell(route.flow),
                       results.routes.seconds, text_cell(route_note(route)), !route.fault.empty(),
                       further_cells(study, {}));
  }
}

void write_csv(const Study& study, TextStream& out) {
  out << csv_header(study);
  for (const PointResults& point : study.points) write_csv_rows(study, point, out);
}

void write_distributions_csv(const Study& study, TextStream& out) {
  out << "point,measure,of,variable,at,probability,error_bound,bound_kind,note\n";
  for (const auto& [point, distribution] : study.details.distributions) {
    const std::string subject = fmt::format(
        "{},{},{},{}", text_cell(point_as_json(study.points[point].point)), distribution.measure,
        text_cell(distribution.of), text_cell(distribution.variable));
    for (const auto& [at, probability, error_bound] : distribution.tail.points) {
      out << fmt::format("{},{},{},{},{},\n", subject, at, probability, error_bound,
                         name_of(distribution.tail.kind));
    }
    if (distribution.tail.points.empty()) {
      out << fmt::format("{},,,,,{}\n", subject, text_cell(distribution.note));
    }
  }
}

void write_summary_csv(const Study& study, TextStream& out) {
  out << "method,measure,scored,unanswered,mean_error,p95_error,worst_error,worst_point,worst_of,"
         "tendency,high,low,speedup,mean_factor,rank,worst_ratio,worst_ratio_point,"
         "worst_ratio_of\n";
  for (const SweepSummary& line : study.summary) {
    out << fmt::format("{},{},{},{},{},{},{},{},{},{},{},{},{},{},{},{},{},{}\n", line.method,
                       text_cell(line.measure), line.scored, line.unanswered, line.mean_error,
                       line.p95_error, line.worst_error, text_cell(point_as_json(line.worst_point)),
                       text_cell(line.worst_of), tendency_of(line), line.high, line.low,
                       line.speedup,
                       std::isinf(line.mean_factor) ? "" : number_cell(line.mean_factor), line.rank,
                       line.worst_ratio, text_cell(point_as_json(line.worst_ratio_point)),
                       text_cell(line.worst_ratio_of));
  }
}

}  // namespace sojourn
