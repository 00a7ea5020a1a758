#pragma once

#include <array>

#include "approximations/approximation.hpp"
#include "models/qos_be/network.hpp"

namespace sojourn::qos_be {

// Each approximation is defined, and described, in the file of its name.
Approximation<Network>::Function reduced_load, stepanov_iversen, stepanov_iversen_40, link_chain;

inline constexpr auto approximations = std::to_array<Approximation<Network>>({
    {"reduced-load", reduced_load},
    {"stepanov-iversen", stepanov_iversen},
    {"stepanov-iversen-40", stepanov_iversen_40},
    {"link-chain", link_chain},
});

}  // namespace sojourn::qos_be
