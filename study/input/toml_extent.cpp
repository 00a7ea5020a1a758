#include "study/input/toml_extent.hpp"

#include <algorithm>
#include <string>

namespace sojourn {

namespace {

template <char... Set>
constexpr bool is_one_of(char c) {
  return ((c == Set) || ...);
}

}  // namespace

std::size_t end_of_quoted(std::string_view toml, std::size_t start) {
  const char quote = toml[start];
  const bool is_long = toml.substr(start, 3) == std::string(3, quote);
  const std::string closing(is_long ? 3 : 1, quote);
  for (std::size_t at = start + closing.size(); at < toml.size(); ++at) {
    if (toml[at] == '\\' && quote == '"') {
      ++at;
    } else if (toml.substr(at).starts_with(closing)) {
      // A long text may end in quotes of its own.
      return is_long ? std::min(toml.find_first_not_of(quote, at), toml.size()) - 1 : at;
    }
  }
  return toml.size();
}

TomlExtent extent_of(std::string_view toml) {
  TomlExtent extent;
  std::size_t brackets = 0;
  std::size_t dots = 0;
  for (std::size_t at = 0; at < toml.size(); ++at) {
    const char c = toml[at];
    if (c == '"' || c == '\'') at = end_of_quoted(toml, at);
    if (c == '#') at = std::min(toml.find('\n', at), toml.size()) - 1;
    if (c == '.') ++dots;
    if (c == '[' || c == '{') ++brackets;
    if ((c == ']' || c == '}') && brackets > 0) --brackets;
    if (brackets > deepest_nesting || dots >= deepest_nesting) {
      extent.too_deep_at = std::ranges::count(toml.substr(0, at), '\n') + 1;
      break;
    }
    if (is_one_of<'=', ',', '['>(c)) ++extent.values;
    // Each dot of a key makes a table. A number's single dot makes none.
    if (c == '.' && dots > 1) ++extent.values;
    if (is_one_of<'=', ',', '\n'>(c)) dots = 0;
  }
  return extent;
}

}  // namespace sojourn
