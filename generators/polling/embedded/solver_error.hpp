#pragma once

#include <vector>

#include "generators/polling/embedded/cycle.hpp"
#include "generators/polling/embedded/tallies.hpp"

namespace sojourn::polling {

/// Fills in the errors of each queue's tallies, from what one cycle changes in the law. Misplaced
/// chance acts on a tally until its packets have drained. So each entry of the residual counts,
/// with no cancellation, as that many cycles of the most that its state adds to the tally. The
/// drain time is that of the fluid limit, which makes this an estimate.
void estimate_errors(const System& system, const Cycle& cycle, const Vector& residual,
                     std::vector<Tallies>& tallies);

}  // namespace sojourn::polling
