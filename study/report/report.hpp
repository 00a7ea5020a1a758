// The report: one HTML file that holds the results, and draws them when it is opened.
#pragma once

#include <string>
#include <string_view>

namespace sojourn {

/// From results as `as_json` writes them, or as an earlier version did. Throws InputError, naming
/// `origin` and the place, for any other text.
std::string as_report(std::string_view results_json, const std::string& origin);

}  // namespace sojourn
