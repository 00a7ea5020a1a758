#include "study/output/terminal.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace sojourn {
namespace {

/// Whether it has only visible ASCII and the sign ±, as nearly all cells do.
bool is_plain(std::string_view text) {
  const auto is_visible = [](char c) { return c >= ' ' && c <= '~'; };
  const std::size_t sign = text.find("±");
  return std::ranges::all_of(text.substr(0, sign), is_visible) &&
         (sign == std::string_view::npos || std::ranges::all_of(text.substr(sign + 2), is_visible));
}

std::size_t display_width(std::string_view text) {
  if (is_plain(text)) return text.size() - (text.find("±") == std::string_view::npos ? 0 : 1);
  // fmt knows how wide characters are, but tells only by how it pads.
  return 2 * text.size() - fmt::formatted_size("{:<{}}", text, text.size());
}

}  // namespace

std::size_t control_length(std::string_view text) {
  const auto byte = [&](std::size_t at) {
    return at < text.size() ? static_cast<unsigned char>(text[at]) : 0U;
  };
  if (byte(0) < 0x20 || byte(0) == 0x7F) return 1;
  if (byte(0) == 0xC2 && byte(1) >= 0x80 && byte(1) < 0xA0) return 2;
  const unsigned three = byte(0) << 16 | byte(1) << 8 | byte(2);
  // U+2028 to U+202E and U+2066 to U+2069 break lines or turn the direction of writing.
  const bool reorders =
      (three >= 0xE280A8 && three <= 0xE280AE) || (three >= 0xE281A6 && three <= 0xE281A9);
  return reorders ? 3 : 0;
}

std::string printable(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const std::size_t length = control_length(text);
    if (length == 0) result += text.front();
    for (const unsigned char byte : text.substr(0, length))
      result += fmt::format("\\x{:02x}", byte);
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return result;
}

std::string align_columns(std::vector<Cells> lines) {
  std::vector<std::size_t> widths;
  for (Cells& line : lines) {
    widths.resize(std::max(widths.size(), line.size()));
    for (std::size_t column = 0; column < line.size(); ++column) {
      if (!is_plain(line[column])) line[column] = printable(line[column]);
      widths[column] = std::max(widths[column], display_width(line[column]));
    }
  }
  std::string text;
  for (const Cells& line : lines) {
    for (std::size_t column = 0; column < line.size(); ++column) {
      text.append(line[column]).append(widths[column] + 2 - display_width(line[column]), ' ');
    }
    text.erase(text.find_last_not_of(' ') + 1);
    text += '\n';
  }
  return text;
}

}  // namespace sojourn
