#pragma once

#include <array>

#include "approximations/approximation.hpp"
#include "models/polling/system.hpp"

namespace sojourn::polling {

// Each approximation is defined, and described, in the file of its name.
Approximation<System>::Function kuehn, boxma_meister, sarachik_1, sarachik_2, everitt;

inline constexpr auto approximations = std::to_array<Approximation<System>>({
    {"kuehn", kuehn},
    {"boxma-meister", boxma_meister},
    {"sarachik-1", sarachik_1},
    {"sarachik-2", sarachik_2},
    {"everitt", everitt},
});

}  // namespace sojourn::polling
