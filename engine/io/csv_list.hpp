// A table with a row for each transition.
#pragma once

#include "engine/chain/chain.hpp"
#include "engine/io/csv_columns.hpp"

namespace sojourn::io {

/// Reads the rows below the header. Throws InputError.
void read_csv_list(const TextFile& file, const CsvGrid& grid, const CsvColumns& columns,
                   Chain& chain);

}  // namespace sojourn::io
