#pragma once

#include "cli/arguments.hpp"

namespace sojourn::cli {

enum class Exit { success = 0, bad_input = 2, limit_missed = 3 };

/// Throws InputError or LimitError if there is nothing to print.
Exit run_command(Arguments arguments);

}  // namespace sojourn::cli
