#pragma once

#include "engine/io/stored_chain.hpp"
#include "engine/io/text_file.hpp"

namespace sojourn::io {

/// Decides from its sums whether a matrix is a generator, a stochastic matrix, the transpose of
/// either, or rates without a diagonal, and refuses any other. The chain comes with the diagonal as
/// its self-loops, and leaves as what the matrix means.
void interpret_matrix(const TextFile& file, bool symmetric, StoredChain& chain);

}  // namespace sojourn::io
