// Matrix Market, .mtx. The format knows nothing of chains, so the sums of the rows and columns must
// tell what the matrix means.
#pragma once

#include "engine/chain/chain.hpp"
#include "engine/io/chain_writer.hpp"
#include "engine/io/matrix_meaning.hpp"
#include "engine/io/text_file.hpp"

namespace sojourn::io {

/// Leaves the matrix to `interpret_matrix`, for which the file must still be open.
[[nodiscard]] MatrixSource read_matrix_market(TextFile& file, Chain& chain);
/// Writes the generator, with its diagonal.
void write_matrix_market(const ChainWriter& writer, OutputFile& file);

}  // namespace sojourn::io
