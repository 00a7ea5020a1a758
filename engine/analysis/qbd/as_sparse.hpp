// The parts of a QBD that the solvers for sparse chains take on. Both functions are collective.
#pragma once

#include "engine/analysis/solution.hpp"
#include "engine/chain/qbd.hpp"

namespace sojourn {

/// Gives the means of rewards of the own phases. If every phase's probability has the digits that
/// the QBD solvers need, it also sets `log_distribution` and returns true in `is_complete`. Throws
/// LimitError at a limit on time or memory.
Solution solve_phases(PhaseProcess& phases, std::vector<Reward> rewards, SolveOptions options,
                      bool& is_complete);

/// Gives the means of rewards that depend on the level alone, for a chain with a `max_level`. It
/// stores the whole generator, and needs no distribution of the phases. Throws LimitError if that
/// is too large.
Solution solve_as_sparse(const Qbd& chain,
                         std::span<const std::function<double(std::size_t level)>> rewards,
                         SolveOptions options);

}  // namespace sojourn
