#pragma once

#include <cstdint>
#include <span>

#include "engine/chain/qbd.hpp"

namespace sojourn::qos_be {

/// The packets of one link, served by the units that the calls leave free in each phase.
Qbd packet_queue(const PhaseProcess& calls, std::span<const std::uint32_t> free_units,
                 double be_rate, double be_service_rate);

}  // namespace sojourn::qos_be
