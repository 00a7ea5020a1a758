// The files of page/ and the plotting library, built into the program as one HTML page.
#pragma once

#include <string_view>

namespace sojourn::report {

/// The results go between the two, as the text of a script element.
extern const std::string_view page_before_results;
extern const std::string_view page_after_results;

}  // namespace sojourn::report
