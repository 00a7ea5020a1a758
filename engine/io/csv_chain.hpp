#pragma once

#include <cstddef>

#include "engine/io/stored_chain.hpp"
#include "engine/io/text_file.hpp"

namespace sojourn::io {

/// A label costs a solve as much memory as the law does, so only so many states get one each.
inline constexpr std::size_t most_labelled_states = 200;

/// Reads a table of `from,to,rate` with named states. They are numbered as they first appear, or
/// by size if all their names are whole numbers.
void read_csv_chain(TextFile& file, StoredChain& chain);

}  // namespace sojourn::io
