#include "engine/io/csv_rows.hpp"

#include <utility>

namespace sojourn::io {
namespace {

constexpr std::size_t longest_row = std::size_t{1} << 20U;
constexpr std::size_t most_lines_in_a_row = 1000;

std::string without_padding(std::string_view cell) {
  for (std::size_t before = 0; std::exchange(before, cell.size()) != cell.size();) {
    for (const std::string_view blank : {" ", "\t", "\n", "\u00A0"}) {
      if (cell.starts_with(blank)) cell.remove_prefix(blank.size());
      if (cell.ends_with(blank)) cell.remove_suffix(blank.size());
    }
  }
  return std::string(cell);
}

/// Takes what stands between the quote at the start of `row` and its partner, if there is one.
std::optional<std::string> take_quoted(std::string_view& row) {
  std::string text;
  while (true) {
    const std::size_t end = row.find('"', 1);
    if (end == std::string_view::npos) return std::nullopt;
    text += row.substr(1, end - 1);
    row.remove_prefix(end + 1);
    if (!row.starts_with('"')) return text;
    text += '"';
  }
}

}  // namespace

std::optional<CsvCells> split_cells(std::string_view row, char separator) {
  CsvCells cells;
  while (true) {
    while (!row.empty() && is_blank(row.front()) && row.front() != separator) row.remove_prefix(1);
    std::optional<std::string> cell = row.starts_with('"') ? take_quoted(row) : std::string();
    if (!cell) return std::nullopt;
    const std::size_t end = row.find(separator);
    cells.push_back(without_padding(cell->append(row.substr(0, end))));
    if (end == std::string_view::npos) return cells;
    row.remove_prefix(end + 1);
  }
}

std::optional<std::string_view> after_comment_mark(std::string_view cell) {
  for (const std::string_view mark : {"#", "//", "%"}) {
    if (cell.starts_with(mark)) return Fields(cell.substr(mark.size())).rest();
  }
  return std::nullopt;
}

std::size_t filled_width(const CsvCells& cells) {
  std::size_t width = cells.size();
  while (width > 0 && cells[width - 1].empty()) --width;
  return width;
}

const std::string* CsvRows::look_ahead(std::size_t index) {
  while (ahead_.size() <= index) {
    std::optional<std::string_view> line = file_->next_whole_line();
    if (!line) return nullptr;
    if (line->size() > longest_row) throw Damage("the line is longer than 1 MiB");
    if (line->find('\0') != std::string_view::npos) throw Damage("this is not text");
    // That is what TextFile leaves of the second half of a Windows line end.
    if (line->starts_with(' ')) line->remove_prefix(1);
    ahead_.emplace_back(*line);
  }
  return &ahead_[index];
}

void CsvRows::skip_lines(std::size_t count) {
  for (; count > 0; --count) take_line();
}

std::string CsvRows::take_line() {
  std::string line = std::move(ahead_.front());
  ahead_.pop_front();
  ++lines_taken_;
  return line;
}

CsvGrid::CsvGrid(const TextFile& file, CsvRows& rows, char separator) : separator_(separator) {
  while (rows.look_ahead(0) != nullptr) {
    std::string row = rows.take_line();
    if (row.empty()) continue;
    const std::size_t line = rows.lines_taken();
    std::optional<CsvCells> cells = split_cells(row, separator);
    for (; !cells; cells = split_cells(row, separator)) {
      if (rows.look_ahead(0) == nullptr || row.size() > longest_row ||
          rows.lines_taken() - line >= most_lines_in_a_row) {
        file.fail_at(line, "a quote in this row is never closed");
      }
      row.append("\n").append(rows.take_line());
    }
    if (filled_width(*cells) == 0) continue;
    for (const std::string& cell : *cells) text_.append(cell).push_back('\0');
    rows_.push_back({text_.size(), line});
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
