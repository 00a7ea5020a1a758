// The characters of users' names that must not reach a terminal, a file or a file's name as they
// are.
#pragma once

#include <string>
#include <string_view>

namespace sojourn {

struct Character {
  /// The code point. For a byte that is not UTF-8 it is the byte's value.
  char32_t code = 0;
  std::string_view bytes;
  bool is_valid = true;

  /// Whether it can move a cursor, break a line or change the direction of writing.
  bool is_control() const;
  /// Whether it is a control, a space, a character without a glyph of its own, an unassigned code
  /// point, or not UTF-8.
  bool is_invisible() const;
};

/// Removes the first character from UTF-8 text, which must not be empty.
Character take_character(std::string_view& text);

bool has_control_character(std::string_view text);

/// Writes each control character as \uXXXX, as the strings of JSON and TOML take it.
std::string with_controls_escaped(std::string_view text);

bool is_printable_ascii(std::string_view text);
/// Returns the text as a string of JSON or TOML.
std::string double_quoted(std::string_view text);

}  // namespace sojourn
