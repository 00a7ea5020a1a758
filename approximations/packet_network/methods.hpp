#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "approximations/approximation.hpp"
#include "models/method_result.hpp"
#include "models/packet_network/network.hpp"

namespace sojourn::packet_network {

// Each approximation is defined, and described, in the file of its name.
Approximation<Network>::Function qna, mm1;

inline constexpr auto approximations = std::to_array<Approximation<Network>>({
    {"qna", qna},
    {"mm1", mm1},
});

/// Each station has a value, which is empty where a formula gives nothing positive.
using StationValues = std::vector<std::optional<double>>;

/// The utilizations, the waits, and the mean delays that follow from them.
MethodResult rows_from_waits(const Network& network, const StationValues& waits);

/// A flow's row, whose value is `own` plus the values of the stations on its route.
Estimate sum_along_route(std::string measure, const Flow& flow, double own,
                         const StationValues& values);

}  // namespace sojourn::packet_network
