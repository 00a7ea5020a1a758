// Storm's direct encoding, .drn, which holds a chain with its labels and rewards.
#pragma once

#include "engine/chain/chain.hpp"
#include "engine/io/chain_writer.hpp"
#include "engine/io/text_file.hpp"

namespace sojourn::io {

void read_drn(TextFile& file, Chain& chain);
void write_drn(const ChainWriter& writer, OutputFile& file);

}  // namespace sojourn::io
