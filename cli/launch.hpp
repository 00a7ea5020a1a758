// The back end over MPI is a program of its own, so that this one neither loads nor starts MPI.
#pragma once

#include <span>
#include <string>
#include <vector>

namespace sojourn::cli {

using CommandLine = std::span<const char* const>;

/// Looks for `--backend petsc` before the arguments are parsed, so that their faults are told by
/// one rank alone.
bool asks_for_petsc(CommandLine words);

/// Becomes `sojourn-petsc` if the back end is asked for, or if mpirun has started several ranks of
/// this very program. Throws InputError if it is asked for and not installed.
void hand_over_to_ranks(CommandLine words);

/// Takes PETSc's options, such as `-ksp_type gmres`, out of `words`.
std::vector<std::string> extract_petsc_options(std::vector<const char*>& words);

}  // namespace sojourn::cli
