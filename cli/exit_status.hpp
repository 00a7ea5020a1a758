#pragma once

#include <functional>

#include "cli/commands.hpp"
#include "engine/core/failure.hpp"

namespace sojourn::cli {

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
