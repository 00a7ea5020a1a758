// The output formats of a study.
#pragma once

#include <array>
#include <string>
#include <string_view>

#include "study/core/study_results.hpp"
#include "study/output/text_stream.hpp"

namespace sojourn {

/// The table is for a person: each measure's baseline with the approximations beside it.
void write_table(const Study& study, TextStream& out);
void write_json(const Study& study, TextStream& out);
/// Writes the JSON with these details in place of the study's own.
void write_json_with(const Details& details, const Study& study, TextStream& out);
void write_csv(const Study& study, TextStream& out);

using StudyWriter = void (*)(const Study& study, TextStream& out);

inline std::string as_text(StudyWriter write, const Study& study) {
  return TextStream::collect([&](TextStream& out) { write(study, out); });
}

/// These give the CSV in pieces, so that it can be written while a sweep runs.
std::string csv_header(const Study& study);
void write_csv_rows(const Study& study, const PointResults& point, TextStream& out);

/// These write a sweep's summary without its rows.
void write_summary_table(const Study& study, TextStream& out);
void write_summary_csv(const Study& study, TextStream& out);

/// Writes one line for each point of a tail, and one for each distribution that is missing.
void write_distributions_csv(const Study& study, TextStream& out);

/// Quotes a cell as RFC 4180 says. An apostrophe keeps a spreadsheet from running it as a formula.
std::string text_cell(std::string_view text);

/// These return JSON on one line.
std::string point_as_json(const Point& point);
std::string value_as_json(const Node& value);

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

// The tables that only some studies have.

/// Returns the question, and a line for each method's answer.
std::string sizing_table(const SizingQuestion& question, const Results& results);

/// Returns for each measure the old and new values, and the change that each method finds.
std::string change_tables(const Study& study);

}  // namespace sojourn
