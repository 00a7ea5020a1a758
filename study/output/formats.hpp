#pragma once

#include <array>
#include <string>
#include <string_view>

#include "study/study.hpp"

namespace sojourn {

/// For a person: each measure's baseline with the approximations beside it, then a summary.
std::string as_table(const Study& study);
std::string as_json(const Study& study);
/// With these details in place of its own.
std::string as_json(const Study& study, const Details& details);
std::string as_csv(const Study& study);

inline std::string as_table(const Results& results) { return as_table(study_of(results)); }
inline std::string as_json(const Results& results) { return as_json(study_of(results)); }
inline std::string as_csv(const Results& results) { return as_csv(study_of(results)); }

/// The pieces of the CSV, for writing it while a sweep runs.
std::string csv_header(const Study& study);
std::string csv_rows(const Study& study, const PointResults& point);

/// A sweep's summary without its rows.
std::string summary_as_table(const Study& study);
std::string summary_as_csv(const Study& study);

/// One line for each point of a tail, and one for each distribution that is missing.
std::string distributions_as_csv(const Study& study);

/// An object on one line.
std::string point_as_json(const Point& point);
std::string value_as_json(const Node& value);

struct Format {
  std::string_view name;
  std::string (*write)(const Study& study);
  std::string (*write_summary)(const Study& study);
};

inline constexpr auto formats = std::to_array<Format>({
    {"table", as_table, summary_as_table},
    {"json", as_json, as_json},
    {"csv", as_csv, summary_as_csv},
});

}  // namespace sojourn
