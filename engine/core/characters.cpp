#include "engine/core/characters.hpp"

#include <fmt/core.h>
#include <utf8proc.h>

#include <algorithm>

namespace sojourn {
namespace {

const utf8proc_property_t& properties_of(char32_t code) {
  return *utf8proc_get_property(static_cast<utf8proc_int32_t>(code));
}

Character first_character(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  utf8proc_int32_t code = 0;
  const utf8proc_ssize_t length = utf8proc_iterate(
      reinterpret_cast<const utf8proc_uint8_t*>(text.data()), std::ssize(text), &code);
  if (length < 0) return {lead, text.substr(0, 1), false};
  return {static_cast<char32_t>(code), text.substr(0, static_cast<std::size_t>(length))};
}

}  // namespace

bool Character::is_control() const {
  if (code >= ' ' && code <= '~') return false;
  const auto category = properties_of(code).category;
  if (category == UTF8PROC_CATEGORY_CC || category == UTF8PROC_CATEGORY_ZL ||
      category == UTF8PROC_CATEGORY_ZP)
    return true;
  // utf8proc lacks the property Bidi_Control, which holds three marks and these two ranges.
  return code == 0x61C || code == 0x200E || code == 0x200F || (code >= 0x202A && code <= 0x202E) ||
         (code >= 0x2066 && code <= 0x2069);
}

bool Character::is_invisible() const {
  const utf8proc_property_t& properties = properties_of(code);
  const bool marks_an_annotation = code >= 0xFFF9 && code <= 0xFFFB;
  return !is_valid || is_control() || properties.ignorable != 0 ||
         properties.category == UTF8PROC_CATEGORY_ZS || marks_an_annotation ||
         properties.category == UTF8PROC_CATEGORY_CN;
}

Character take_character(std::string_view& text) {
  const Character first = first_character(text);
  text.remove_prefix(first.bytes.size());
  return first;
}

bool has_control_character(std::string_view text) {
  while (!text.empty()) {
    if (take_character(text).is_control()) return true;
  }
  return false;
}

bool is_printable_ascii(std::string_view text) {
  return std::ranges::all_of(text, [](char c) { return c >= ' ' && c <= '~'; });
}

std::string double_quoted(std::string_view text) {
  std::string quoted = "\"";
  quoted.reserve(text.size() + text.size() / 4 + 2);
  for (const char c : text) {
    if (c == '"' || c == '\\') quoted += '\\';
    quoted += c;
  }
  quoted += '"';
  return is_printable_ascii(text) ? std::move(quoted) : with_controls_escaped(quoted);
}

std::string with_controls_escaped(std::string_view text) {
  std::string escaped;
  escaped.reserve(text.size());
  while (!text.empty()) {
    const Character character = take_character(text);
    if (character.is_control()) {
      escaped += fmt::format("\\u{:04X}", static_cast<unsigned>(character.code));
    } else {
      escaped += character.bytes;
    }
  }
  return escaped;
}

}  // namespace sojourn
