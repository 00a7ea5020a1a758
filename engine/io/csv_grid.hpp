#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "engine/io/csv_rows.hpp"

namespace sojourn::io {

/// Holds the rows of a table, because what one of them means can depend on all the others.
class CsvGrid {
 public:
  /// Takes all the rows that are left, but for the empty ones.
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
