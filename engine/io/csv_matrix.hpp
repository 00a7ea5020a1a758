// A table that holds a square matrix.
#pragma once

#include "engine/chain/chain.hpp"
#include "engine/io/csv_layout.hpp"

namespace sojourn::io {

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
