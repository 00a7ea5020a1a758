// The errors of a cycle's tallies. By Poisson's equation, they are what one cycle of the unlimited
// system would change in the computed distribution, times the effect of each such change. The
// change is the solver's residual, and the refused packets.
#pragma once

#include <vector>

#include "generators/polling/embedded/cycle.hpp"
#include "generators/polling/embedded/tallies.hpp"

namespace sojourn::polling {

/// Fills in each queue's `solver_error`. Every entry of the residual counts, with no cancellation.
void add_solver_errors(const System& system, const PacketEffect& effect, const Cycle& cycle,
                       const Vector& residual, std::vector<Tallies>& tallies);

/// Fills in each queue's `cap_errors`.
void add_cap_errors(const System& system, const PacketEffect& effect, const Refusals& refusals,
                    std::vector<Tallies>& tallies);

}  // namespace sojourn::polling
