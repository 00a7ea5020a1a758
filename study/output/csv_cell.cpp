#include "study/output/csv_cell.hpp"

#include "engine/core/characters.hpp"

namespace sojourn {

std::string text_cell(std::string_view text) {
  const std::size_t start = text.find_first_not_of(" \t\r\n");
  const bool is_formula = start != std::string_view::npos && text.find_first_of("=+-@") == start;
  if (!is_formula && text.find_first_of("\",;") == std::string_view::npos &&
      !has_control_character(text)) {
    return std::string(text);
  }
  std::string cell = is_formula ? "\"'" : "\"";
  for (const char c : text) cell.append(c == '"' ? 2 : 1, c);
  return cell + '"';
}

}  // namespace sojourn
