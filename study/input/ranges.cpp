#include "study/input/ranges.hpp"

#include <fmt/core.h>

#include <charconv>
#include <cmath>

#include "engine/core/errors.hpp"
#include "study/input/assignment.hpp"
#include "study/input/spelling.hpp"
#include "study/input/toml_extent.hpp"
#include "study/input/typing_slips.hpp"

namespace sojourn {
namespace {

Words split_outside_brackets(std::string_view text, char separator) {
  Words pieces;
  int depth = 0;
  std::size_t start = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (c == '"' || c == '\'') at = end_of_quoted(text, at);
    if (c == '[' || c == '{') ++depth;
    if (c == ']' || c == '}') --depth;
    if (c == separator && depth == 0) {
      pieces.push_back(trimmed(text.substr(start, at - start)));
      start = at + 1;
    }
  }
  pieces.push_back(trimmed(text.substr(start)));
  return pieces;
}

double number_in_range(std::string_view text, const std::string& origin) {
  if (const std::optional<double> number = parse_number(text)) return *number;
  throw InputError(fmt::format("{}: '{}' {}", origin, text,
                               has_decimal_comma(text)
                                   ? "looks like a number with a decimal comma; write a point"
                                   : "is not a finite number"));
}

/// The pieces must lie in one text, for their places show the spacing.
void refuse_decimal_commas(const Words& pieces, const std::string& origin) {
  CommaSpacing spacing;
  for (std::size_t k = 1; k < pieces.size(); ++k) {
    const std::string_view before = pieces[k - 1];
    const std::string_view after = pieces[k];
    const bool is_tight = after.data() == before.data() + before.size() + 1;
    const bool could_be_decimal =
        before.find_first_not_of("+-_0123456789") == std::string_view::npos &&
        after.find_first_of("0123456789") == 0 && parse_number(fmt::format("{}.{}", before, after));
    spacing.add_comma(is_tight, could_be_decimal);
    // Nobody writes 5 as 05, and TOML does not allow it.
    const bool has_leading_zero =
        after.starts_with('0') && after.find_first_of("0123456789", 1) == 1;
    if (is_tight && could_be_decimal && has_leading_zero) {
      throw InputError(
          fmt::format("{}: '{},{}' looks like a number with a decimal comma; write a decimal "
                      "point, and no commas for thousands",
                      origin, before, after));
    }
  }
  if (spacing.hides_decimal_commas())
    throw InputError(fmt::format("{}: {}", origin, decimal_comma_in_list));
}

}  // namespace

std::optional<double> parse_number(std::string_view text) {
  // TOML has 1_000 but not .5, and people type both.
  const Node value = parse_value(text, "");
  double number = value.number;
  if (value.kind != Node::Kind::number) {
    const auto [end, fault] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (fault != std::errc{} || end != text.data() + text.size()) return std::nullopt;
  }
  return std::isfinite(number) ? std::optional(number + 0.0) : std::nullopt;
}

std::size_t point_count(double number, const std::string& origin) {
  if (number >= 1 && number <= most_points && number == std::floor(number)) {
    return static_cast<std::size_t>(number);
  }
  throw InputError(fmt::format("{}: the number of points must be whole, from 1 to {}, but is {}",
                               origin, most_points, number));
}

Range parse_range(std::string_view text, const std::string& origin) {
  Words pieces = split_outside_brackets(text, ':');
  Range range{.is_logarithmic = same_keyword(pieces.back(), "log")};
  if (range.is_logarithmic) pieces.pop_back();
  if (pieces.size() < 2 || pieces.size() > 3) {
    throw InputError(fmt::format("{}: expected a range, which begins with LOW:HIGH", origin));
  }
  range.low = number_in_range(pieces[0], origin);
  range.high = number_in_range(pieces[1], origin);
  if (!std::isfinite(range.high - range.low)) {
    throw InputError(fmt::format("{}: the range is too wide", origin));
  }
  if (pieces.size() == 3) range.count = point_count(number_in_range(pieces[2], origin), origin);
  if (range.is_logarithmic && (range.low <= 0 || range.high <= 0)) {
    throw InputError(fmt::format("{}: a logarithmic range needs positive ends", origin));
  }
  return range;
}

std::vector<Node> parse_values(std::string_view text, const std::string& origin) {
  std::vector<Node> values;
  const Words pieces = split_outside_brackets(text, ',');
  for (const std::string_view piece : pieces) {
    if (piece.empty()) throw InputError(fmt::format("{}: a value is missing", origin));
    Node& value = values.emplace_back(parse_value(piece, origin));
    if (const std::optional<double> number = parse_number(piece)) {
      value = {.kind = Node::Kind::number, .origin = origin, .number = *number};
    }
  }
  refuse_decimal_commas(pieces, origin);
  return values;
}

}  // namespace sojourn
