#include <fmt/format.h>

#include <functional>
#include <map>

#include "approximations/qos_be/fixed_point.hpp"
#include "approximations/qos_be/methods.hpp"
#include "engine/core/errors.hpp"
#include "generators/qos_be/exact.hpp"
#include "generators/qos_be/joint_chain.hpp"
#include "models/qos_be/checks.hpp"
#include "simulation/simulators.hpp"
#include "study/models/readers.hpp"

namespace sojourn {
namespace {

using namespace qos_be;

std::vector<Link> read_links(const Field& file) {
  std::vector<Link> links;
  for (const Field& link : file.parts("link", {"capacity", "be_rate"})) {
    links.push_back({.name = link["name"].text(),
                     .capacity = link["capacity"].count(),
                     .be_rate = link["be_rate"].number()});
  }
  return links;
}

std::vector<Flow> read_flows(const Field& file, const std::vector<Link>& links) {
  std::map<std::string_view, std::size_t> link_named;
  for (std::size_t j = 0; j < links.size(); ++j) link_named[links[j].name] = j;

  std::vector<Flow> flows;
  for (const Field& flow : file.parts("flow", {"rate", "service_rate", "units", "route"})) {
    flows.push_back({.name = flow["name"].text(),
                     .rate = flow["rate"].number(),
                     .service_rate = flow["service_rate"].number(),
                     .units = flow["units"].count()});
    for (const Field& hop : flow["route"].items()) {
      const auto link = link_named.find(hop.text());
      if (link == link_named.end()) hop.fail(unknown_word("link", hop.text(), names_of(links)));
      flows.back().route.push_back(link->second);
    }
  }
  return flows;
}

Network read_network(const Field& file) {
  allow_model_keys(file, {"be_service_rate", "link", "flow"});
  Network network{.be_service_rate = file["be_service_rate"].number(), .links = read_links(file)};
  network.flows = read_flows(file, network.links);
  // The check runs before scaling too, so that a message quotes the number that was typed.
  check_parameters(network);
  const double scale = read_load_scale(file);
  for (Link& link : network.links) link.be_rate *= scale;
  for (Flow& flow : network.flows) flow.rate *= scale;
  check_parameters(network);
  return network;
}

std::string list_links(const Network& network, const std::vector<std::size_t>& links) {
  constexpr std::size_t most_named = 5;
  Words names;
  for (const std::size_t j : links) {
    if (names.size() < most_named) names.emplace_back(network.links[j].name);
  }
  const std::size_t others = links.size() - names.size();
  return fmt::format("{} {}{}", links.size() == 1 ? "link" : "links", fmt::join(names, ", "),
                     others == 0 ? "" : fmt::format(" and {} more", others));
}

/// Where stability cannot be decided, an approximation may warn but not refuse.
std::vector<std::string> stability_warnings(const Network& network, const SolveOptions& options) {
  const std::vector<std::size_t> undecided = check_stability(network, options);
  if (undecided.empty()) return {};
  const FixedPoint point = solve_fixed_point(network, options);
  std::vector<std::size_t> overloaded = undecided;
  std::erase_if(overloaded, [&](std::size_t j) {
    return is_stable(network, network.links[j], point.links[j].carried_units());
  });
  std::string verdict = point.failure;
  if (point.converged()) {
    verdict = overloaded.empty()
                  ? "reduced-load finds no overload"
                  : fmt::format("reduced-load finds {} unstable", list_links(network, overloaded));
  }
  return {fmt::format("the stability of {} could not be decided exactly; {}",
                      list_links(network, undecided), verdict)};
}

EventModel describe_chain(const Network& network, const std::optional<std::string>& of,
                          const SolveOptions& options) {
  if (!of) return joint_chain(network, options);
  for (std::size_t j = 0; j < network.links.size(); ++j) {
    if (network.links[j].name == *of) return chain_of_link(network, j, options);
  }
  throw InputError(fmt::format("--of: {}", unknown_word("link", *of, names_of(network.links))));
}

/// A link's load counts calls and best-effort packets, and its delay is that of the packets.
NetworkState network_state(const Network& network, const ValueLookup& found) {
  NetworkState state;
  for (const Link& link : network.links) {
    state.links.push_back({.name = link.name,
                           .load = link.be_rate / network.be_service_rate / link.capacity,
                           .delay = found("be_delay", link.name)});
  }
  for (const Flow& flow : network.flows) {
    const std::optional<KnownValue> units = found("qos_occupancy", flow.name);
    FlowPath& path = state.flows.emplace_back(FlowPath{flow.name});
    for (const std::size_t j : flow.route) {
      path.route.push_back(network.links[j].name);
      std::optional<double>& load = state.links[j].load;
      if (load && units) {
        *load += units->value / network.links[j].capacity;
      } else {
        load.reset();
      }
    }
  }
  return state;
}

}  // namespace

Model read_qos_be(const Field& file, const SolveOptions& options) {
  const Network network = read_network(file);
  Model model = bind_model(network, exact_measures, approximations, simulate, exact_distributions);
  model.warnings = stability_warnings(network, options);
  model.describe_chain = std::bind_front(describe_chain, network);
  model.views.network = std::bind_front(network_state, network);
  return model;
}

}  // namespace sojourn
