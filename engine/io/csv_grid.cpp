#include "engine/io/csv_grid.hpp"

namespace sojourn::io {

CsvGrid::CsvGrid(const TextFile& file, CsvRows& rows, char separator) : separator_(separator) {
  while (const std::optional<CsvCells> cells = rows.next_row(separator)) {
    for (const std::string& cell : *cells) text_.append(cell).push_back('\0');
    rows_.push_back({text_.size(), rows.line()});
    file.check_memory(bytes());
  }
}

std::string_view CsvGrid::text_of(std::size_t index) const {
  const std::size_t begin = index == 0 ? 0 : rows_[index - 1].end;
  return std::string_view(text_).substr(begin, rows_[index].end - begin);
}

CsvCells CsvGrid::row(std::size_t index) const {
  CsvCells cells;
  for (std::string_view text = text_of(index); !text.empty();) {
    text.remove_prefix(cells.emplace_back(text.substr(0, text.find('\0'))).size() + 1);
  }
  return cells;
}

std::string_view CsvGrid::first_cell(std::size_t index) const {
  const std::string_view text = text_of(index);
  return text.substr(0, text.find('\0'));
}

}  // namespace sojourn::io
