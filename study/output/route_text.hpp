#pragma once

#include <string>

#include "study/core/results.hpp"

namespace sojourn {

/// The line of TOML that fixes an admitted flow's route, safe to show on a terminal.
std::string route_line(const FlowRoute& route);

/// Returns that line with the flow's fault as a comment, or why it is not admitted.
std::string route_note(const FlowRoute& route);

}  // namespace sojourn
