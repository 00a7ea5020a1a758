#pragma once

#include <array>

#include "approximations/approximation.hpp"
#include "models/method_result.hpp"
#include "models/priority/port.hpp"

namespace sojourn::priority {

// Each approximation is defined, and described, in the file of its name.
Approximation<Port>::Function kouvatsos, cobham;

inline constexpr auto approximations = std::to_array<Approximation<Port>>({
    {"kouvatsos", kouvatsos},
    {"cobham", cobham},
});

/// Adds the three means of a class that follow from its wait.
inline void add_means(const PacketClass& packets, double wait, MethodResult& result) {
  const double delay = wait + packets.service_mean();
  const char* const note =
      wait < 0 ? "the formula's wait is negative for such smooth arrivals" : "";
  result.estimates.push_back({"number_mean", packets.name, packets.rate() * delay, {}, note});
  result.estimates.push_back({"delay_mean", packets.name, delay, {}, note});
  result.estimates.push_back({"wait_mean", packets.name, wait, {}, note});
}

}  // namespace sojourn::priority
