// Names the usual reasons why what a person typed is not valid TOML.
#pragma once

#include <string>
#include <string_view>

namespace sojourn {

/// Says whether a comma stands between two digits, as in 0,25.
bool has_decimal_comma(std::string_view text);

/// 0,5, 1,5 is a valid list of four numbers, but its spacing shows that two were meant.
class CommaSpacing {
 public:
  /// A comma is tight if no blank stands beside it. It could be a decimal one if the items on its
  /// two sides could be the halves of a number.
  void add_comma(bool is_tight, bool could_be_decimal) {
    any_decimal_ |= is_tight && could_be_decimal;
    any_spaced_ |= !is_tight;
  }

  bool hides_decimal_commas() const { return any_decimal_ && any_spaced_; }

 private:
  bool any_decimal_ = false;
  bool any_spaced_ = false;
};

inline constexpr std::string_view decimal_comma_in_list =
    "this list seems to hold a decimal comma; write a point, or if the numbers are whole, space "
    "all commas alike";

/// Quotes a line that the parser refused, with the likely cause or else the parser's own words.
std::string explain_bad_line(std::string_view line, std::string_view parser_says);

}  // namespace sojourn
