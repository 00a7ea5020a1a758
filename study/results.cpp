#include "study/results.hpp"

#include <fmt/core.h>

#include <map>
#include <string_view>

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

std::vector<std::string> Results::missed_limits() const {
  std::vector<std::string> lines = routes.faults();
  for (const MethodRun& run : runs) append_missed_limits(run, lines);
  return lines;
}

}  // namespace sojourn
