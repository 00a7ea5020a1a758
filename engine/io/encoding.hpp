#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace sojourn {

struct Encoding {
  /// The byte-order mark with which the text begins, if it has one.
  std::string_view mark;
  const char* name;

  bool is_utf8() const { return std::string_view(name) == "UTF-8"; }
};

/// The encoding of a text that begins with these bytes: UTF-8, unless a mark or the places of the
/// zero bytes say otherwise.
Encoding encoding_of(std::string_view bytes);

/// Converts as much as is valid and complete, and leaves the rest in `bytes`.
std::string take_as_utf8(std::string& bytes, const char* encoding);

/// Makes UTF-8 of a text by reading as Windows-1252 whatever is not. Returns the number of line
/// feeds before the first such place, or nothing if the text was UTF-8 already.
std::optional<std::size_t> convert_legacy_text(std::string& text);

/// The warning that goes with that guess.
std::string legacy_text_warning(std::string_view file, std::size_t line);

}  // namespace sojourn
