#pragma once

#include <array>
#include <string>
#include <string_view>

#include "study/output/text_stream.hpp"
#include "study/study.hpp"

namespace sojourn {

/// For a person: each measure's baseline with the approximations beside it, then a summary.
void write_table(const Study& study, TextStream& out);
void write_json(const Study& study, TextStream& out);
void write_json_without_details(const Study& study, TextStream& out);
void write_csv(const Study& study, TextStream& out);

using StudyWriter = void (*)(const Study& study, TextStream& out);

inline std::string as_text(StudyWriter write, const Study& study) {
  return TextStream::collect([&](TextStream& out) { write(study, out); });
}

inline std::string as_table(const Study& study) { return as_text(write_table, study); }
inline std::string as_json(const Study& study) { return as_text(write_json, study); }
inline std::string as_csv(const Study& study) { return as_text(write_csv, study); }

inline std::string as_table(const Results& results) { return as_table(study_of(results)); }
inline std::string as_json(const Results& results) { return as_json(study_of(results)); }
inline std::string as_csv(const Results& results) { return as_csv(study_of(results)); }

/// The pieces of the CSV, for writing it while a sweep runs.
std::string csv_header(const Study& study);
void write_csv_rows(const Study& study, const PointResults& point, TextStream& out);

/// A sweep's summary without its rows.
void write_summary_table(const Study& study, TextStream& out);
void write_summary_csv(const Study& study, TextStream& out);

/// One line for each point of a tail, and one for each distribution that is missing.
void write_distributions_csv(const Study& study, TextStream& out);

/// An object on one line.
std::string point_as_json(const Point& point);
std::string value_as_json(const Node& value);
std::string text_as_json(std::string_view text);

struct Format {
  std::string_view name;
  StudyWriter write;
  StudyWriter write_summary;
};

inline constexpr auto formats = std::to_array<Format>({
    {"table", write_table, write_summary_table},
    {"json", write_json, write_json},
    {"csv", write_csv, write_summary_csv},
});

}  // namespace sojourn
