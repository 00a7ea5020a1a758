// Finds the caps of the chain whose iterate a checkpoint holds. The file tells only its number of
// states and its fingerprint, and another tolerance or release chooses other caps.
#pragma once

#include <optional>

#include "generators/capped_solver.hpp"

namespace sojourn {

/// Empty unless the options' checkpoint holds an iterate that is still unused. The
/// family and the options must outlive the result. With a back end, all ranks search together.
std::optional<SavedChain> saved_chain_of(const CountedFamily& family, const SolveOptions& options);

}  // namespace sojourn
