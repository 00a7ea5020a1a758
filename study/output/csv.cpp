#include <fmt/core.h>

#include "study/output/formats.hpp"
#include "study/output/names.hpp"
#include "study/output/route_text.hpp"

namespace sojourn {
namespace {

std::string number_cell(std::optional<double> number) {
  return number ? fmt::format("{}", *number) : "";
}

/// Quoted as RFC 4180 says. An apostrophe keeps a spreadsheet from running a name as a formula.
std::string text_cell(std::string_view text) {
  const std::size_t start = text.find_first_not_of(" \t\r\n");
  const bool is_formula = start != std::string_view::npos && text.find_first_of("=+-@") == start;
  if (!is_formula && text.find_first_of("\",;\t\r\n") == std::string_view::npos) {
    return std::string(text);
  }
  std::string cell = is_formula ? "\"'" : "\"";
  for (const char c : text) cell.append(c == '"' ? 2 : 1, c);
  return cell + '"';
}

}  // namespace

std::string as_csv(const Results& results) {
  std::string csv =
      "point,measure,of,method,value,error_bound,bound_kind,relative_error,baseline,seconds,note,"
      "missed_limit,resolved\n";
  for (const MethodRun& run : results.runs) {
    for (const Row& row : run.rows) {
      csv += fmt::format("{{}},{},{},{},{},{},{},{},{},{},{},{},{}\n", text_cell(row.measure),
                         text_cell(row.of), run.method, number_cell(row.value),
                         row.bound ? number_cell(row.bound->size) : "",
                         row.bound ? name_of(row.bound->kind) : "", number_cell(row.relative_error),
                         row.baseline, run.seconds, text_cell(row.note), row.missed_limit,
                         row.resolved ? fmt::format("{}", *row.resolved) : "");
    }
  }
  for (const FlowRoute& route : results.routes.flows) {
    csv += fmt::format("{{}},route,{},routing,,,,,,{},{},{},\n", text_cell(route.flow),
                       results.routes.seconds, text_cell(route_note(route)), !route.fault.empty());
  }
  return csv;
}

}  // namespace sojourn
