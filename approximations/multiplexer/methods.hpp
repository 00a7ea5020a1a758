#pragma once

#include <array>

#include "approximations/approximation.hpp"
#include "models/multiplexer/link.hpp"

namespace sojourn::multiplexer {

// Each approximation is defined, and described, in the file of its name.
Approximation<Link>::Function guerin, gaussian, guerin_min;

inline constexpr auto approximations = std::to_array<Approximation<Link>>({
    {"guerin", guerin},
    {"gaussian", gaussian},
    {"guerin-min", guerin_min},
});

}  // namespace sojourn::multiplexer
