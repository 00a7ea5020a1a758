#include "generators/qos_be/exact.hpp"

#include <algorithm>
#include <iterator>

#include "generators/qos_be/exact_packets.hpp"
#include "models/qos_be/exact_calls.hpp"

namespace sojourn::qos_be {
namespace {

Estimate estimate_of(const std::string& measure, const Flow& flow, const BoundedValue& exact,
                     const std::string& failure) {
  if (!exact.is_known()) {
    return {.measure = measure, .of = flow.name, .note = failure, .missed_limit = true};
  }
  return {measure, flow.name, exact.value, ErrorBound{exact.error_bound, exact.kind}};
}

}  // namespace

MethodResult exact_measures(const Network& network, const SolveOptions& options) {
  const ExactCalls calls = exact_calls(network, options);
  MethodResult result{.solves = calls.solves};
  for (std::size_t k = 0; k < network.flows.size(); ++k) {
    const auto& [blocking, occupancy, failure] = calls.flows[k];
    result.estimates.push_back(estimate_of("qos_blocking", network.flows[k], blocking, failure));
    result.estimates.push_back(estimate_of("qos_occupancy", network.flows[k], occupancy, failure));
  }
  MethodResult packets = exact_packet_measures(network, options);
  std::ranges::move(packets.estimates, std::back_inserter(result.estimates));
  std::ranges::move(packets.solves, std::back_inserter(result.solves));
  return result;
}

}  // namespace sojourn::qos_be
