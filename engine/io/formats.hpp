// The reader and the writer of each format of chain files.
#pragma once

#include <cstddef>

#include "engine/chain/chain.hpp"
#include "engine/io/chain_writer.hpp"
#include "engine/io/label_builder.hpp"
#include "engine/io/matrix_meaning.hpp"
#include "engine/io/text_file.hpp"

namespace sojourn::io {

// PRISM's explicit files: .tra, .lab, .srew and .trew.

void read_prism_chain(TextFile& file, Chain& chain);
void read_prism_labels(TextFile& file, const Chain& chain, LabelBuilder& labels);
/// The structure comes with its kind, and a name that the file may replace.
void read_prism_rewards(TextFile& file, const Chain& chain, RewardStructure& structure);

void write_prism_chain(const ChainWriter& writer, OutputFile& file);
void write_prism_labels(const ChainWriter& writer, OutputFile& file);
void write_prism_rewards(const ChainWriter& writer, std::size_t reward, OutputFile& file);

// Storm's explicit files: .tra, .lab and .rew.

void read_storm_chain(TextFile& file, Chain& chain);
void read_storm_labels(TextFile& file, const Chain& chain, LabelBuilder& labels);
/// The lines show whether the structure is of states or of transitions.
void read_storm_rewards(TextFile& file, const Chain& chain, RewardStructure& structure);

void write_storm_chain(const ChainWriter& writer, OutputFile& file);
void write_storm_labels(const ChainWriter& writer, OutputFile& file);
void write_storm_rewards(const ChainWriter& writer, std::size_t reward, OutputFile& file);

// Storm's direct encoding, .drn, which holds a chain with its labels and rewards.

void read_drn(TextFile& file, Chain& chain);
void write_drn(const ChainWriter& writer, OutputFile& file);

// Matrix Market, .mtx. The format knows nothing of chains, so the sums of the rows and columns must
// tell what the matrix means.

/// Leaves the matrix to `interpret_matrix`, for which the file must still be open.
[[nodiscard]] MatrixSource read_matrix_market(TextFile& file, Chain& chain);
/// Writes the generator, with its diagonal.
void write_matrix_market(const ChainWriter& writer, OutputFile& file);

// Tables, .csv and .tsv.

/// Reads a list of `from,to,rate` or a square matrix, whichever the table is. A table that could be
/// read in two ways is refused.
void read_csv_chain(TextFile& file, Chain& chain);

}  // namespace sojourn::io
