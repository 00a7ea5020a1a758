#pragma once

#include <string>

#include "models/rt_nrt/cell.hpp"

namespace sojourn::rt_nrt {

/// Replaces a class's input by the IPP with the same three moments, unless it is Poisson, Erlang or
/// in batches. Returns why there is no such IPP, or nothing.
std::string fit_ipp(CallClass& calls);

}  // namespace sojourn::rt_nrt
