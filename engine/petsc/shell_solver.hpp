#pragma once

#include <memory>

#include "engine/linear/shell.hpp"

namespace sojourn::petsc {

/// Richardson's iteration in place, unless the user gives PETSc options for a KSP or a PC.
std::unique_ptr<ShellSolver> make_shell_solver();

}  // namespace sojourn::petsc
