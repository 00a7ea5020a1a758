// A table with a row for each transition.
#pragma once

#include <cstddef>

#include "engine/chain/chain.hpp"
#include "engine/io/csv_rows.hpp"

namespace sojourn::io {

/// The layout of a list of transitions: its separator, and the places of its three columns.
struct CsvColumns {
  char separator = ',';
  std::size_t from = 0;
  std::size_t to = 1;
  std::size_t rate = 2;
  /// The header is empty if the table has none.
  CsvCells header;

  /// Whether the row has two names and a number in their places, commented out or not.
  bool is_like_a_transition(const CsvCells& cells) const;
};

/// Finds the header, and takes it and all that stands above it. If there is none, it finds only the
/// separator.
CsvColumns read_columns(const TextFile& file, CsvRows& rows);

/// Reads the rows below the header. Throws InputError.
void read_csv_list(const TextFile& file, const CsvGrid& grid, const CsvColumns& columns,
                   Chain& chain);

}  // namespace sojourn::io
