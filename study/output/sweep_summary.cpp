#include <fmt/core.h>

#include <algorithm>

#include "study/core/names.hpp"
#include "study/output/formats.hpp"
#include "study/output/numbers.hpp"
#include "study/output/terminal.hpp"

namespace sojourn {
namespace {

std::string tendency_cell(const SweepSummary& line) {
  if (line.high == 0 && line.low == 0) return "neither";
  if (line.high == 0 || line.low == 0) return std::string(tendency_of(line));
  return fmt::format("{} high, {} low", line.high, line.low);
}

std::string count_of_points(const Study& study) {
  const std::size_t count = study.points.size();
  std::string text =
      fmt::format("{} {}point{}", count, study.is_sampled ? "sampled " : "", count == 1 ? "" : "s");
  const auto add = [&](PointStatus status, std::string_view words) {
    const auto some = std::ranges::count(study.points, status, &PointResults::status);
    if (some > 0) text += fmt::format(", {} {}", some, words);
  };
  add(PointStatus::unstable, "unstable");
  add(PointStatus::invalid, "invalid");
  add(PointStatus::limit, "with a missed limit");
  add(PointStatus::not_run, "not finished");
  return text + '\n';
}

}  // namespace

void write_summary_table(const Study& study, TextStream& out) {
  std::vector<Cells> lines{{"method", "measure", "scored", "rank", "mean factor", "mean error",
                            "95%", "worst", "errs", "speed", "worst at"}};
  for (const SweepSummary& line : study.summary) {
    const std::string lacking =
        line.unanswered == 0 ? "" : fmt::format(" of {}", line.scored + line.unanswered);
    lines.push_back(
        {"  " + line.method, line.measure, fmt::format("{}{}", line.scored, lacking),
         fmt::format("{}", line.rank), format_factor(line.mean_factor),
         format_percent(line.mean_error), format_percent(line.p95_error),
         format_error(line.worst_ratio), tendency_cell(line),
         fmt::format("{:.{}f}x", line.speedup, line.speedup < 10 ? 1 : 0),
         fmt::format("{} ({})", describe(line.worst_ratio_point), line.worst_ratio_of)});
  }
  if (!study.summary.empty()) out << align_columns(lines) << "\n";
  out << count_of_points(study);
}

}  // namespace sojourn
