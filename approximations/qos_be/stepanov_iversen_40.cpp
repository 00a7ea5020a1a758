// `stepanov-iversen-40`: what the tables of Stepanov and Iversen's paper hold (see
// docs/qos-be-network.md). It is the M/M/v queue of `stepanov-iversen`, with that method's
// assumptions, truncated at 40 waiting places:
//
//     p(l) ~ product of rho / min(i, v) for i = 1..l,    l = 0..v + 40,
//     y = sum of l p(l) - K,    w = sum of max(0, l - v) p(l).
//
// The paper does not mention the truncation. It gives a finite answer at any load.

#include <algorithm>

#include "approximations/qos_be/link_by_link.hpp"
#include "approximations/qos_be/methods.hpp"

namespace sojourn::qos_be {
namespace {

constexpr std::uint32_t waiting_places = 40;

struct TruncatedQueue {
  double mean_number;
  double mean_waiting;
  double probability_full;
};

TruncatedQueue truncated_queue(std::uint32_t servers, double load) {
  WideDouble weight(1);
  WideDouble total(1);
  WideDouble number;
  WideDouble waiting;
  for (std::uint32_t level = 1; level <= servers + waiting_places; ++level) {
    const std::uint32_t busy = std::min(level, servers);
    weight = weight * WideDouble(load / busy);
    total += weight;
    number += weight * WideDouble(level);
    waiting += weight * WideDouble(level - busy);
  }
  return {(number / total).narrowed(), (waiting / total).narrowed(), (weight / total).narrowed()};
}

}  // namespace

MethodResult stepanov_iversen_40(const Network& network, const SolveOptions& options) {
  const auto formula = [&](const Link& link, const LinkTraffic& calls, const SolveOptions&) {
    const double rho_less_k = link.be_rate / network.be_service_rate + calls.lost_units();
    const double rho = rho_less_k + calls.carried_units();
    const TruncatedQueue queue = truncated_queue(link.capacity, rho);
    // The two forms are equal. The first keeps its digits at light loads, the second in overload.
    const double y = rho < link.capacity
                         ? rho_less_k + queue.mean_waiting - rho * queue.probability_full
                         : queue.mean_number - calls.carried_units();
    return PacketMeans{.number = y, .waiting = queue.mean_waiting};
  };
  return link_by_link(network, options, formula);
}

}  // namespace sojourn::qos_be
