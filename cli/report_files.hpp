// The files of `--report` and `--distributions`, and the command `report`.
#pragma once

#include <string>
#include <vector>

#include "cli/arguments.hpp"

namespace sojourn::cli {

/// The name "-" stands for the standard input.
std::filesystem::path input_path(const std::string& name);

/// Neither file needs to exist yet.
bool is_same_output(const std::filesystem::path& first, const std::filesystem::path& second);

/// Throws InputError, before any work is done, if a file could not be written, is an input, or is
/// named for another format.
void check_report_files(const Arguments& arguments);

/// Says whether one of the files is the standard output, where it then takes the place of the
/// results.
bool takes_standard_output(const Arguments& arguments);

/// Computes as many details as the output files and the format call for.
Details details_for(const Arguments& arguments, const Study& study, const SolveOptions& options);

struct Shortfalls {
  std::vector<std::string> warnings;
  /// Each missed limit is a reason for exit 3.
  std::vector<std::string> missed_limits;
};

/// A file that fails stops neither the other nor the printing of the results.
Shortfalls write_report_files(const Arguments& arguments, const Study& study);

void report_saved_results(const Arguments& arguments);

}  // namespace sojourn::cli
