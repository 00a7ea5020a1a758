// The limits of this process's Linux control group, which is how containers and batch systems set
// them. Each is the least over the group and those above it, in either version of the interface,
// and is infinite if none is set. `root` is where /proc and /sys are found.
#pragma once

#include <filesystem>

namespace sojourn {

/// In bytes.
double control_group_memory(const std::filesystem::path& root = "/");

/// The CPU quota in processors, which need not be a whole number.
double control_group_processors(const std::filesystem::path& root = "/");

}  // namespace sojourn
