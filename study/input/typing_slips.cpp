#include "study/input/typing_slips.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "study/input/toml_extent.hpp"

namespace sojourn {
namespace {

struct Slip {
  std::string_view sign;
  std::string_view cause;
};

constexpr std::string_view curly_quotes = "this has curly quotes; write straight ones";
constexpr std::string_view bare_point = "a decimal point needs a digit on both sides";

constexpr auto slips = std::to_array<Slip>({
    {"\u201C", curly_quotes},
    {"\u201D", curly_quotes},
    {"\u2018", curly_quotes},
    {"\u2019", curly_quotes},
    {"\u00A0", "this has a no-break space; write a plain one"},
    {"\u2212", "this has a typographic minus; write a hyphen"},
    {"= .", bare_point},
    {"=.", bare_point},
});

bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// The line without its comment and without what stands in quotes.
std::string syntax_of(std::string_view line) {
  std::string syntax;
  for (std::size_t at = 0; at < line.size() && line[at] != '#'; ++at) {
    if (line[at] == '"' || line[at] == '\'') {
      at = end_of_quoted(line, at);
    } else {
      syntax += line[at];
    }
  }
  return syntax;
}

std::string_view likely_cause(std::string_view line, std::string_view parser_says) {
  const std::string syntax = syntax_of(line);
  for (const Slip& slip : slips) {
    if (syntax.find(slip.sign) != std::string::npos) return slip.cause;
  }
  if (has_decimal_comma(syntax)) {
    return "this looks like a decimal comma; write a decimal point, and no commas for thousands";
  }
  return parser_says;
}

}  // namespace

bool has_decimal_comma(std::string_view text) {
  for (std::size_t at = 1; at + 1 < text.size(); ++at) {
    if (text[at] == ',' && is_digit(text[at - 1]) && is_digit(text[at + 1])) return true;
  }
  return false;
}

std::string explain_bad_line(std::string_view line, std::string_view parser_says) {
  line.remove_prefix(std::min(line.size(), line.find_first_not_of(" \t")));
  if (line.empty()) return std::string(parser_says);
  return fmt::format("{:.80}: {}", line, likely_cause(line, parser_says));
}

}  // namespace sojourn
