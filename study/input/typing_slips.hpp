// Names the usual reasons why what a person typed is not valid TOML.
#pragma once

#include <string>
#include <string_view>

namespace sojourn {

/// Whether a comma stands between two digits, as in 0,25.
bool has_decimal_comma(std::string_view text);

/// Quotes a line that the parser refused, with the likely cause or else the parser's own words.
std::string explain_bad_line(std::string_view line, std::string_view parser_says);

}  // namespace sojourn
