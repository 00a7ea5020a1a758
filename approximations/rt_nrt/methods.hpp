#pragma once

#include <array>

#include "approximations/approximation.hpp"
#include "models/rt_nrt/cell.hpp"

namespace sojourn::rt_nrt {

// Each approximation is defined, and described, in the file of its name.
Approximation<Cell>::Function poisson, merm, ipp_fit, quasi_stationary, fluid;

inline constexpr auto approximations = std::to_array<Approximation<Cell>>({
    {"poisson", poisson},
    {"merm", merm},
    {"ipp-fit", ipp_fit},
    {"quasi-stationary", quasi_stationary},
    {"fluid", fluid},
});

}  // namespace sojourn::rt_nrt
