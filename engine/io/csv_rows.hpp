// The rows and cells of a table as spreadsheets save it.
#pragma once

#include <cstddef>
#include <deque>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/io/text_file.hpp"

namespace sojourn::io {

using CsvCells = std::vector<std::string>;

/// Returns the cells without quotes and without blanks at their ends, or nothing if a quote is
/// still open at the end of the row.
std::optional<CsvCells> split_cells(std::string_view row, char separator);

/// What follows the `#`, `//` or `%` with which a comment begins; nothing if there is no such mark.
std::optional<std::string_view> after_comment_mark(std::string_view cell);

/// The number of cells up to the last one that is filled.
std::size_t filled_width(const CsvCells& cells);

class CsvRows {
 public:
  explicit CsvRows(TextFile& file) : file_(&file) {}

  /// One of the lines that have not been taken, counted from 0; null past the end of the file.
  const std::string* look_ahead(std::size_t index);
  void skip_lines(std::size_t count);

  /// Takes the next line, which `look_ahead` must have found.
  std::string take_line();
  std::size_t lines_taken() const { return lines_taken_; }

 private:
  TextFile* file_;
  std::deque<std::string> ahead_;
  std::size_t lines_taken_ = 0;
};

/// Holds the rows of a table, because what one of them means can depend on all the others.
class CsvGrid {
 public:
  /// Takes all the rows that are left, but for the empty ones. A cell in quotes may span lines.
  CsvGrid(const TextFile& file, CsvRows& rows, char separator);

  char separator() const { return separator_; }
  std::size_t size() const { return rows_.size(); }
  CsvCells row(std::size_t index) const;
  std::string_view first_cell(std::size_t index) const;
  std::size_t line(std::size_t index) const { return rows_[index].line; }
  double bytes() const {
    return static_cast<double>(text_.capacity() + rows_.capacity() * sizeof(Row));
  }

 private:
  struct Row {
    std::size_t end;
    std::size_t line;
  };

  std::string_view text_of(std::size_t index) const;

  char separator_;
  /// Each cell ends with a zero byte, which no cell contains.
  std::string text_;
  std::vector<Row> rows_;
};

}  // namespace sojourn::io
