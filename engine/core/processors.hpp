#pragma once

#include <cstddef>

namespace sojourn {

/// How many of `processors` can be kept busy within a CPU quota. It is at least 1.
std::size_t processors_within(double quota, std::size_t processors);

/// The processors in this process's affinity mask, or fewer if its control group has a CPU quota.
/// The first call settles the number, so that all parts of a run share out memory alike.
std::size_t usable_processors();

}  // namespace sojourn
