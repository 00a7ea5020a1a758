// PRISM's explicit files: .tra, .lab, .srew and .trew.
#pragma once

#include "engine/chain/chain.hpp"
#include "engine/io/chain_writer.hpp"
#include "engine/io/label_builder.hpp"
#include "engine/io/text_file.hpp"

namespace sojourn::io {

void read_prism_chain(TextFile& file, Chain& chain);
void read_prism_labels(TextFile& file, const Chain& chain, LabelBuilder& labels);
/// The structure comes with its kind, and a name that the file may replace.
void read_prism_rewards(TextFile& file, const Chain& chain, RewardStructure& structure);

void write_prism_chain(const ChainWriter& writer, OutputFile& file);
void write_prism_labels(const ChainWriter& writer, OutputFile& file);
void write_prism_rewards(const ChainWriter& writer, std::size_t reward, OutputFile& file);

}  // namespace sojourn::io
