#pragma once

#include <array>

#include "approximations/approximation.hpp"
#include "models/tandem/path.hpp"

namespace sojourn::tandem {

// Each approximation is defined, and described, in the file of its name.
Approximation<Path>::Function first_queue, independent_queues, interpolation, decomposition;

inline constexpr auto approximations = std::to_array<Approximation<Path>>({
    {"first-queue", first_queue},
    {"independent-queues", independent_queues},
    {"interpolation", interpolation},
    {"decomposition", decomposition},
});

}  // namespace sojourn::tandem
