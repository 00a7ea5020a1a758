#pragma once

#include <array>
#include <span>
#include <string>

#include "approximations/approximation.hpp"
#include "models/method_result.hpp"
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

// The rows of an approximation that solves a chain.

/// A solver's bounds say nothing of a method's error, so they are dropped. So is any value that is
/// not even right for the method's own chain.
MethodResult without_bounds(MethodResult solved);

/// A row without a value for each of `classes`, and for each measure of the transfers.
MethodResult not_applicable(std::span<const CallClass> classes, const std::string& reason);

/// Says why a class's moments cannot be worked with, or is empty.
std::string why_without_moments(std::span<const CallClass> classes);

}  // namespace sojourn::rt_nrt
