#pragma once

#include <cstddef>
#include <vector>

#include "engine/core/partition.hpp"

namespace sojourn::io {

/// Brings entries into the order of their `rows`, in parallel, and keeps the order within each row.
/// Returns where each row starts, and then the end. It takes room for one more copy of the values.
std::vector<std::size_t> sort_by_row(std::size_t states, std::vector<StateIndex> rows,
                                     std::vector<StateIndex>& columns, std::vector<double>& values);

}  // namespace sojourn::io
