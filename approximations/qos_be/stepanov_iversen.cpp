// `stepanov-iversen`: the packets' measures by the formulas printed in Stepanov and Iversen's paper
// (see docs/qos-be-network.md). The reduced-load fixed point offers the link Lambda units of calls,
// of which it carries K. The link is taken as an M/M/v queue with load rho = Lambda + beta / mu:
//
//     e = E(v, rho),    c = v e / (v - rho (1 - e)),
//     w = c rho / (v - rho),    y = rho + w - K,
//
// where E is Erlang's loss formula and c his delay formula. It assumes that calls queue like
// packets and last no longer, so it misses the overloads that long calls cause. It counts lost
// calls as packets in service, and has no answer if rho >= v, which a stable link can bring about.

#include "approximations/qos_be/link_by_link.hpp"
#include "approximations/qos_be/methods.hpp"

namespace sojourn::qos_be {
namespace {

double erlang_loss(std::uint32_t servers, double load) {
  double loss = 1;
  for (std::uint32_t n = 1; n <= servers; ++n) loss = load * loss / (n + load * loss);
  return loss;
}

}  // namespace

MethodResult stepanov_iversen(const Network& network, const SolveOptions& options) {
  const auto formula = [&](const Link& link, const LinkTraffic& calls, const SolveOptions&) {
    const double v = link.capacity;
    const double rho_less_k = link.be_rate / network.be_service_rate + calls.lost_units();
    const double rho = rho_less_k + calls.carried_units();
    // Within the fixed point's accuracy of the limit, w would be nothing but rounding.
    if (rho >= v * (1 - 1e-12)) {
      return PacketMeans{.note = "offered calls and packets together reach the capacity"};
    }
    const double e = erlang_loss(link.capacity, rho);
    const double c = v * e / (v - rho + rho * e);
    const double w = c * rho / (v - rho);
    return PacketMeans{.number = rho_less_k + w, .waiting = w};
  };
  return link_by_link(network, options, formula);
}

}  // namespace sojourn::qos_be
