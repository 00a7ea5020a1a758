// A table that holds a square matrix, and where that and the names of its states lie in it.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "engine/chain/chain.hpp"
#include "engine/io/csv_rows.hpp"

namespace sojourn::io {

struct MatrixLayout {
  /// The rows of the grid that hold the entries. Those of absorbing states may be missing.
  std::vector<std::size_t> rows;
  /// The column of the first entry of each row, and the number of entries.
  std::size_t first_column = 0;
  std::size_t states = 0;
  /// Empty, or the names above the entries.
  std::vector<std::string> top;
  /// Empty, or the names beside them.
  std::vector<std::string> side;
  /// Whether `top` and `side` may name the states differently, as V1 and 1 do in R's output.
  bool may_match_by_place = false;

  /// Completes "it was read as ...".
  std::string description() const;
};

/// The layouts that suit the table's shape, whatever its entries add up to.
std::vector<MatrixLayout> matrix_layouts(const CsvGrid& grid);

/// Spreadsheets show a zero as nothing, or as a dash.
inline bool is_blank_entry(std::string_view cell) {
  return cell.empty() || cell == "-" || cell == "\u2013" || cell == "\u2014";
}

struct MatrixReading {
  Chain chain;
  /// Whether the columns had to be taken for the sources.
  bool is_transposed = false;
};

/// States without names are named 0, 1, 2 and so on. Throws InputError if the entries, in this
/// layout, are not those of a chain.
MatrixReading read_csv_matrix(const TextFile& file, const CsvGrid& grid,
                              const MatrixLayout& layout);

}  // namespace sojourn::io
