// The rows of an approximation that solves a chain.
#pragma once

#include <span>
#include <string>

#include "models/method_result.hpp"
#include "models/rt_nrt/cell.hpp"

namespace sojourn::rt_nrt {

/// A solver's bounds say nothing of a method's error, so they are dropped. So is any value that is
/// not even right for the method's own chain.
MethodResult without_bounds(MethodResult solved);

/// A row without a value for each of `classes`, and for each measure of the transfers.
MethodResult not_applicable(std::span<const CallClass> classes, const std::string& reason);

/// Says why a class's moments cannot be worked with, or is empty.
std::string why_without_moments(std::span<const CallClass> classes);

}  // namespace sojourn::rt_nrt
