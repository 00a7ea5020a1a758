#include "study/core/study_results.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace sojourn {
namespace {

void append_with_place(std::vector<std::string>& lines, const std::string& place,
                       const std::vector<std::string>& more) {
  for (const std::string& line : more)
    lines.push_back(place.empty() ? line : fmt::format("{}: {}", place, line));
}

}  // namespace

std::vector<std::string> Study::warnings() const {
  std::vector<std::string> lines = source ? source->warnings : std::vector<std::string>();
  if (against) append_with_place(lines, "", against->file_warnings);
  if (against) append_with_place(lines, against->file.name, against->results.warnings);
  for (const PointResults& point : points)
    append_with_place(lines, place_of(point.point), point.results.warnings);
  return lines;
}

std::vector<std::string> Study::missed_limits() const {
  std::vector<std::string> lines;
  const auto stopped = std::ranges::find(points, PointStatus::not_run, &PointResults::status);
  if (stopped != points.end()) {
    lines.push_back(fmt::format(
        "{}; {} of {} points were not finished", stopped->note,
        std::ranges::count(points, PointStatus::not_run, &PointResults::status), points.size()));
  }
  if (against) append_with_place(lines, against->file.name, against->results.missed_limits());
  for (const PointResults& point : points) {
    if (point.status == PointStatus::not_run) continue;
    append_with_place(lines, place_of(point.point),
                      point.has_run ? point.results.missed_limits() : std::vector{point.note});
  }
  return lines;
}

}  // namespace sojourn
