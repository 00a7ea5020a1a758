#pragma once

#include <array>

#include "approximations/approximation.hpp"
#include "models/priority/port.hpp"

namespace sojourn::priority {

// Each approximation is defined, and described, in the file of its name.
Approximation<Port>::Function kouvatsos, cobham;

inline constexpr auto approximations = std::to_array<Approximation<Port>>({
    {"kouvatsos", kouvatsos},
    {"cobham", cobham},
});

}  // namespace sojourn::priority
