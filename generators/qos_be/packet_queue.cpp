#include "generators/qos_be/packet_queue.hpp"

namespace sojourn::qos_be {

Qbd packet_queue(const PhaseProcess& calls, std::span<const std::uint32_t> free_units,
                 double be_rate, double be_service_rate) {
  Qbd chain{.phases = &calls};
  chain.level_rates.reserve(free_units.size());
  for (const std::uint32_t servers : free_units) {
    chain.level_rates.push_back({.up = be_rate,
                                 .down_per_level = be_service_rate,
                                 .down_limit = servers * be_service_rate});
  }
  return chain;
}

}  // namespace sojourn::qos_be
