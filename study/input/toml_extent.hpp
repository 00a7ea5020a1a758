// Measures TOML before it is parsed, for the parser recurses and allocates without limit.
#pragma once

#include <cstddef>
#include <string_view>

namespace sojourn {

/// This limits both brackets within each other and the parts of a dotted key.
inline constexpr std::size_t deepest_nesting = 32;

struct TomlExtent {
  /// At least as many as there are numbers, texts, lists and tables.
  std::size_t values = 0;
  /// The first line that is nested too deeply, or 0.
  std::size_t too_deep_at = 0;
};

/// Returns the position of the last character of the text that opens with the quote at `start`.
std::size_t end_of_quoted(std::string_view toml, std::size_t start);

TomlExtent extent_of(std::string_view toml);

}  // namespace sojourn
