#include "engine/core/characters.hpp"

#include <fmt/core.h>
#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <span>

namespace sojourn {
namespace {

struct CodeRange {
  char32_t first;
  char32_t last;
};

/// Unicode's categories Cc, Zl and Zp, and its property Bidi_Control.
constexpr auto controls = std::to_array<CodeRange>({{0x00, 0x1F},
                                                    {0x7F, 0x9F},
                                                    {0x61C, 0x61C},
                                                    {0x200E, 0x200F},
                                                    {0x2028, 0x202E},
                                                    {0x2066, 0x2069}});

/// Unicode's category Zs, its property Default_Ignorable_Code_Point, the marks for annotations, and
/// the noncharacters of the first plane.
constexpr auto blanks = std::to_array<CodeRange>(
    {{0x20, 0x20},       {0xA0, 0xA0},      {0xAD, 0xAD},     {0x34F, 0x34F},   {0x115F, 0x1160},
     {0x1680, 0x1680},   {0x17B4, 0x17B5},  {0x180B, 0x180F}, {0x2000, 0x200D}, {0x202F, 0x202F},
     {0x205F, 0x206F},   {0x3000, 0x3000},  {0x3164, 0x3164}, {0xFDD0, 0xFDEF}, {0xFE00, 0xFE0F},
     {0xFEFF, 0xFEFF},   {0xFFA0, 0xFFA0},  {0xFFF0, 0xFFFB}, {0xFFFE, 0xFFFF}, {0x1BCA0, 0x1BCA3},
     {0x1D173, 0x1D17A}, {0xE0000, 0xE0FFF}});

bool is_in(std::span<const CodeRange> ranges, char32_t code) {
  return std::ranges::any_of(
      ranges, [&](const CodeRange& range) { return code >= range.first && code <= range.last; });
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

bool Character::is_control() const { return (code < ' ' || code > '~') && is_in(controls, code); }

bool Character::is_invisible() const { return !is_valid || is_control() || is_in(blanks, code); }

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
