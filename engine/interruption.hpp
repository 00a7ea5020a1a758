// Solvers, readers and writers stop for an interrupt as they do at the deadline, and cannot tell
// the two apart. The code that turns their outcome into a message names the cause with these.
#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "engine/solve_options.hpp"

namespace sojourn {

inline constexpr std::string_view interrupted = "the run was interrupted";

/// Why work stopped that was out of time: an interrupt, or else the time limit.
std::string stop_reason(const SolveOptions& options);

/// After an interrupt, makes the message of a missed limit name that as the cause.
void name_interrupt(std::string& message, const SolveOptions& options);

/// Calls `work`, and does the same for a LimitError that it throws.
void naming_interrupts(const SolveOptions& options, const std::function<void()>& work);

}  // namespace sojourn
