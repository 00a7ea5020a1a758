#pragma once

#include <functional>
#include <string>

#include "cli/arguments.hpp"
#include "cli/console.hpp"

namespace sojourn::cli {

/// Runs `work` with the checkpoint that the arguments name, if any, in its options. Returns why the
/// latest save failed, or nothing.
std::string with_checkpoint(const Arguments& arguments, SolveOptions options,
                            ProgressLine& progress,
                            const std::function<void(const SolveOptions&)>& work);

}  // namespace sojourn::cli
