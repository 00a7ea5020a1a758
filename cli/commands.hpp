#pragma once

#include <functional>

#include "cli/arguments.hpp"
#include "engine/core/failure.hpp"

namespace sojourn::cli {

enum class Exit { success = 0, bad_input = 2, limit_missed = 3 };

/// Throws InputError or LimitError if there is nothing to print.
Exit run_command(Arguments arguments);

struct ProgramResult {
  Exit exit = Exit::limit_missed;
  Failure failure;
};

/// Runs the whole program, and catches what it throws.
ProgramResult run_program(const std::function<Exit()>& program);

Exit exit_for(const Failure& failure);

/// Prints the failure's message, and returns its exit code.
Exit report(const Failure& failure);

}  // namespace sojourn::cli
