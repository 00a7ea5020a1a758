#include "study/output/terminal.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/core/characters.hpp"

namespace sojourn {
namespace {

/// Says whether the text has only visible ASCII and the sign ±, as nearly all cells do.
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

std::string printable(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const Character character = take_character(text);
    if (!character.is_control()) {
      result += character.bytes;
      continue;
    }
    for (const unsigned char byte : character.bytes) result += fmt::format("\\x{:02x}", byte);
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

std::string& Grid::cell(const std::string& line, const std::string& column) {
  const std::size_t place = columns_.position_of(column, column);
  Cells& cells = lines_.at(line, "  " + line);
  cells.resize(columns_.values.size());
  return cells[place];
}

std::string Grid::text() && {
  lines_.values.insert(lines_.values.begin(), columns_.values);
  return align_columns(std::move(lines_.values));
}

}  // namespace sojourn
