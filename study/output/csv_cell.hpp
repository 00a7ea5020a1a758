#pragma once

#include <string>
#include <string_view>

namespace sojourn {

/// Quoted as RFC 4180 says. An apostrophe keeps a spreadsheet from running a name as a formula.
std::string text_cell(std::string_view text);

}  // namespace sojourn
