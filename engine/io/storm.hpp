// Storm's explicit files: .tra, .lab and .rew.
#pragma once

#include "engine/chain/chain.hpp"
#include "engine/io/chain_writer.hpp"
#include "engine/io/label_builder.hpp"
#include "engine/io/text_file.hpp"

namespace sojourn::io {

void read_storm_chain(TextFile& file, Chain& chain);
void read_storm_labels(TextFile& file, const Chain& chain, LabelBuilder& labels);
/// The lines show whether the structure is of states or of transitions.
void read_storm_rewards(TextFile& file, const Chain& chain, RewardStructure& structure);

void write_storm_chain(const ChainWriter& writer, OutputFile& file);
void write_storm_labels(const ChainWriter& writer, OutputFile& file);
void write_storm_rewards(const ChainWriter& writer, std::size_t reward, OutputFile& file);

}  // namespace sojourn::io
