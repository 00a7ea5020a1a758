#pragma once

#include <cstddef>

#include "engine/chain/chain.hpp"
#include "engine/io/text_file.hpp"

namespace sojourn::io {

/// Adds `amount`, a number read or a product of one with a rate, to what `state` earns, and the
/// rounding of this to its uncertainty. `roundings` are those that `amount` already holds.
void credit(Reward& reward, std::size_t state, double amount, double roundings);

/// Reads the rest of a file as lines `state value`, or `from to value` if the structure is of
/// transitions, into that structure. Returns the number of lines.
std::size_t read_reward_lines(TextFile& file, const Chain& chain, RewardStructure& structure);

}  // namespace sojourn::io
