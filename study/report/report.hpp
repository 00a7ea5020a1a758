// The report: one HTML file that holds the results, and draws them when it is opened.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "study/core/study_results.hpp"

namespace sojourn {

/// Whole or not at all. Throws as an OutputFile does.
void write_report(const std::filesystem::path& path, const Study& study);

/// Makes the report from results as `write_json` writes them, or as an earlier version did. Throws
/// InputError, naming `origin` and the place, for any other text, and LimitError at the deadline.
void write_saved_report(const std::filesystem::path& path, std::string_view results_json,
                        const std::string& origin, const Context& limits);

}  // namespace sojourn
