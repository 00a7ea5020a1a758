#include "models/qos_be/checks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "engine/core/rounding.hpp"
#include "models/parameter_error.hpp"
#include "models/qos_be/exact_calls.hpp"
#include "models/qos_be/loss_system.hpp"

namespace sojourn::qos_be {
namespace {

void check_link(const Link& link, std::size_t position) {
  if (link.capacity < 1 || link.capacity > max_capacity) {
    throw ParameterError(
        path_to("link", position, "capacity"),
        fmt::format("must be from 1 to {} units, but is {}{}", max_capacity, link.capacity,
                    link.capacity < 1 ? "" : "; count in larger units"));
  }
  check_rate_or_zero(link.be_rate, path_to("link", position, "be_rate"));
}

void check_route(const Network& network, const Flow& flow, const ParameterPath& path) {
  if (flow.route.empty()) throw ParameterError(path, "must name at least one link");
  std::set<std::size_t> seen;
  for (const std::size_t link : flow.route) {
    if (link >= network.links.size()) {
      throw ParameterError(path, fmt::format("there is no link number {}", link));
    }
    if (!seen.insert(link).second) {
      throw ParameterError(path, fmt::format("names link '{}' twice", network.links[link].name));
    }
  }
}

void check_flow(const Network& network, std::size_t position) {
  const Flow& flow = network.flows[position];
  check_rate_or_zero(flow.rate, path_to("flow", position, "rate"));
  check_positive_rate(flow.service_rate, path_to("flow", position, "service_rate"));
  if (flow.units < 1) {
    throw ParameterError(path_to("flow", position, "units"), "must be at least 1, but is 0");
  }
  check_route(network, flow, path_to("flow", position, "route"));
}

/// Returns for each link an upper bound on the sum of `units_of(k)` over the flows that use it.
template <class UnitsOf>
std::vector<double> sum_by_link(const Network& network, const UnitsOf& units_of) {
  std::vector<double> sums(network.links.size());
  std::vector<double> roundings(network.links.size(), roundings_in_a_flow_load + 2);
  for (std::size_t k = 0; k < network.flows.size(); ++k) {
    if (!carries_calls(network, network.flows[k])) continue;
    for (const std::size_t link : network.flows[k].route) {
      sums[link] += units_of(k);
      ++roundings[link];
    }
  }
  for (std::size_t j = 0; j < sums.size(); ++j) sums[j] *= 1 + rounding_error(roundings[j]);
  return sums;
}

[[noreturn]] void refuse(const Network& network, std::size_t j, const std::string& limit) {
  const Link& link = network.links[j];
  throw UnstableError(path_to("link", j, "be_rate"),
                      fmt::format("link '{}' is unstable: its packets arrive at rate {:.9g}, which "
                                  "must be below {}",
                                  link.name, link.be_rate, limit));
}

/// The calls use no less than nothing, and no more than they offer.
std::vector<std::size_t> undecided_by_simple_bounds(const Network& network) {
  const std::vector<double> offered = sum_by_link(network, [&](std::size_t k) {
    return network.flows[k].offered_load() * network.flows[k].units;
  });
  std::vector<std::size_t> undecided;
  for (std::size_t j = 0; j < network.links.size(); ++j) {
    const Link& link = network.links[j];
    if (!is_stable(network, link, 0)) {
      refuse(network, j,
             fmt::format("be_service_rate * capacity = {:.9g} even without calls",
                         network.be_service_rate * link.capacity));
    }
    if (!is_stable(network, link, offered[j])) undecided.push_back(j);
  }
  return undecided;
}

/// The network with only those flows that can affect one of the ascending `links`.
Network calls_around(const Network& network, const std::vector<std::size_t>& links) {
  Network part{.be_service_rate = network.be_service_rate, .links = network.links};
  const auto is_wanted = [&](std::size_t j) { return std::ranges::binary_search(links, j); };
  for (const Component& component : components(network)) {
    if (std::ranges::none_of(component.links, is_wanted)) continue;
    for (const std::size_t flow : component.flows) part.flows.push_back(network.flows[flow]);
  }
  return part;
}

}  // namespace

void check_parameters(const Network& network) {
  check_positive_rate(network.be_service_rate, {"be_service_rate"});
  if (network.links.empty()) throw ParameterError({"link"}, "a network needs at least one link");
  for (std::size_t j = 0; j < network.links.size(); ++j) check_link(network.links[j], j);
  for (std::size_t k = 0; k < network.flows.size(); ++k) check_flow(network, k);
}

bool is_stable(const Network& network, const Link& link, double used_units) {
  const double load = link.be_rate / network.be_service_rate + used_units;
  return link.be_rate == 0 ||
         load * (1 + rounding_error(roundings_in_a_flow_load + 3)) < link.capacity;
}

std::vector<std::size_t> check_stability(const Network& network, const SolveOptions& options) {
  const std::vector<std::size_t> doubtful = undecided_by_simple_bounds(network);
  const Network part = calls_around(network, doubtful);
  const ExactCalls calls = exact_calls(part, options);
  const std::vector<double> used = sum_by_link(part, [&](std::size_t k) {
    return calls.flows[k].occupancy.value + calls.flows[k].occupancy.error_bound;
  });
  std::vector<std::size_t> undecided;
  for (const std::size_t j : doubtful) {
    const Link& link = network.links[j];
    if (!std::isfinite(used[j])) {
      undecided.push_back(j);
    } else if (!is_stable(network, link, used[j])) {
      refuse(network, j,
             fmt::format("be_service_rate * (capacity - mean units in calls) = {:.9g} * ({} - "
                         "{:.9g}) = {:.9g}",
                         network.be_service_rate, link.capacity, used[j],
                         network.be_service_rate * std::max(0.0, link.capacity - used[j])));
    }
  }
  return undecided;
}

}  // namespace sojourn::qos_be
