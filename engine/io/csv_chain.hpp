#pragma once

#include <cstddef>

#include "engine/chain/chain.hpp"
#include "engine/io/text_file.hpp"

namespace sojourn::io {

/// A label costs a solve as much memory as the distribution does, so only so many states get one
/// each.
inline constexpr std::size_t most_labelled_states = 200;

/// Reads a list of `from,to,rate` or a square matrix, whichever the table is. A table that could be
/// read in two ways is refused.
void read_csv_chain(TextFile& file, Chain& chain);

}  // namespace sojourn::io
