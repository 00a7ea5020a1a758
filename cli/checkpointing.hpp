#pragma once

#include <functional>
#include <string>

#include "cli/arguments.hpp"

namespace sojourn::cli {

/// Runs `work` with the checkpoint that the arguments name, if any, in its options. Returns why the
/// latest save failed, or nothing. `tell` gets messages for the user.
std::string with_checkpoint(const Arguments& arguments, SolveOptions options,
                            const std::function<void(const std::string&)>& tell,
                            const std::function<void(const SolveOptions&)>& work);

}  // namespace sojourn::cli
