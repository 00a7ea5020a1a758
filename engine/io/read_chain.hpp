// Reads the chain files of other tools; docs/chain-files.md gives the formats. A damaged file
// throws InputError with its name, the line and the cause. Of `limits`, the memory and the deadline
// apply, and throw LimitError. If they have a back end, its ranks call these functions within
// Communicator::together; each reads the whole file, and keeps its share of the states.
#pragma once

#include <filesystem>

#include "engine/chain/chain.hpp"
#include "engine/core/solve_options.hpp"

namespace sojourn {

/// Reads a `.tra`, `.drn` or `.mtx`, gzipped or not, and the `.lab` of the same name if there is
/// one; or a `.csv` or `.tsv` with named states, which takes no back end.
Chain read_chain(const std::filesystem::path& path, const SolveOptions& limits = {});

/// Adds the reward structure of a `.srew`, `.trew` or `.rew`. The state and transition rewards of
/// one name make one structure.
void read_rewards(const std::filesystem::path& path, Chain& chain, const SolveOptions& limits = {});

}  // namespace sojourn
