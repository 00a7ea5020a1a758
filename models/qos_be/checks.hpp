#pragma once

#include <cstdint>

#include "models/qos_be/network.hpp"

namespace sojourn::qos_be {

/// Every method takes time and memory in proportion to a link's capacity.
inline constexpr std::uint32_t max_capacity = 1'000'000;

/// Throws ParameterError for the first parameter that is out of its range. All other functions of
/// the model take a network that has passed.
void check_parameters(const Network& network);

}  // namespace sojourn::qos_be
