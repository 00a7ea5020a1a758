#pragma once

#include <array>

#include "approximations/approximation.hpp"
#include "models/packet_network/network.hpp"

namespace sojourn::packet_network {

// Each approximation is defined, and described, in the file of its name.
Approximation<Network>::Function qna, mm1;

inline constexpr auto approximations = std::to_array<Approximation<Network>>({
    {"qna", qna},
    {"mm1", mm1},
});

}  // namespace sojourn::packet_network
