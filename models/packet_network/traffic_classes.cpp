#include "models/packet_network/traffic_classes.hpp"

#include <fmt/core.h>

namespace sojourn::packet_network {
namespace {

constexpr double byte = 8;

Length bytes(double size) { return traffic::Deterministic{size * byte}; }

Length lan_lengths() {
  // Shares of the packets that give UDP and ND the same load, and TCP a small one.
  constexpr double tcp = 0.12;
  constexpr double udp = 0.68;
  constexpr double nd = 0.2;
  return SizeTable{
      .sizes = {50 * byte, 150 * byte, 500 * byte, 1000 * byte, 1500 * byte, 1550 * byte},
      .shares = {0.8 * tcp + 0.2 * nd, 0.8 * udp, 0.1 * tcp, 0.1 * tcp + 0.1 * udp, 0.1 * udp,
                 0.8 * nd}};
}

}  // namespace

traffic::Arrivals TrafficClass::at_rate(double rate, const ParameterPath& path) const {
  check_positive_rate(rate, path);
  const auto* bursts = std::get_if<traffic::Ipp>(&arrivals);
  if (bursts == nullptr) return traffic::sped_up(arrivals, rate / traffic::mean_rate_of(arrivals));
  if (rate >= bursts->on_rate) {
    throw ParameterError(path,
                         fmt::format("must be below the {:.6g} packets a second of a burst of "
                                     "'{}', but is {}; for more, add flows",
                                     bursts->on_rate, name, rate));
  }
  return traffic::Ipp{bursts->on_rate, bursts->mean_on,
                      bursts->mean_on * (bursts->on_rate - rate) / rate};
}

const std::vector<TrafficClass>& traffic_classes() {
  using traffic::Ipp;
  static const std::vector<TrafficClass> classes{
      {"lan", Ipp{.on_rate = 250, .mean_on = 0.1, .mean_off = 0.4}, lan_lengths()},
      {"video", traffic::ErlangArrivals{.rate = 1 / 0.008, .stages = 10}, bytes(1500)},
      {"teletex", Ipp{.on_rate = 1, .mean_on = 2, .mean_off = 18}, bytes(1500)},
      {"facsimile", Ipp{.on_rate = 2e6 / (1500 * byte), .mean_on = 0.5, .mean_off = 4.5},
       bytes(1500)},
      {"graphics", Ipp{.on_rate = 1 / 0.025, .mean_on = 60, .mean_off = 60}, bytes(1530)},
  };
  return classes;
}

}  // namespace sojourn::packet_network
