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

/// Without quotes, and without blanks at their ends. Nothing if a quote is still open at the end.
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

  /// The next row in which some cell is filled. A cell in quotes may take several lines.
  std::optional<CsvCells> next_row(char separator);
  /// That on which the last row began.
  std::size_t line() const { return row_line_; }

 private:
  std::string take_line();

  TextFile* file_;
  std::deque<std::string> ahead_;
  std::size_t lines_taken_ = 0;
  std::size_t row_line_ = 0;
};

}  // namespace sojourn::io
