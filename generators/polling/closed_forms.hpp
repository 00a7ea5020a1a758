// What the conservation law gives exactly. It needs Poisson input.
#pragma once

#include <span>

#include "engine/core/solve_summary.hpp"
#include "models/polling/system.hpp"

namespace sojourn::polling {

/// A bound on the relative error of a moment of a duration, or of an arrival rate.
double moment_error_of(const System& system);

/// How far the digits that looping durations lose as they are typed can move a wait, relative to
/// itself. A chain takes its rates as they are stored, so its bounds need this added.
double error_from_loops(const System& system);

/// With a proved bound, whatever the arrivals.
BoundedValue cycle_mean_of(const System& system);

/// Whether the input is Poisson, and no queue differs from the next in anything that matters.
bool has_equal_waits(const System& system);
/// The wait in such a system, with a proved bound.
BoundedValue equal_wait(const System& system);

/// One queue's wait from those of the others.
BoundedValue conserved_wait(const System& system, std::span<const BoundedValue> waits,
                            std::size_t queue);

/// Throws LimitError if the input is Poisson and no waits within these bounds obey the conservation
/// law. Those that are unknown may be any that are not negative.
void check_conservation(const System& system, std::span<const BoundedValue> waits);

}  // namespace sojourn::polling
