#include <fmt/format.h>

#include <functional>
#include <map>

#include "approximations/qos_be/fixed_point.hpp"
#include "approximations/qos_be/methods.hpp"
#include "engine/core/errors.hpp"
#include "generators/qos_be/distributions.hpp"
#include "generators/qos_be/exact.hpp"
#include "generators/qos_be/joint_chain.hpp"
#include "models/qos_be/checks.hpp"
#include "models/qos_be/stability.hpp"
#include "simulation/simulators.hpp"
#include "study/models/common.hpp"
#include "study/models/network_states.hpp"
#include "study/models/readers.hpp"

namespace sojourn {
namespace {

using qos_be::Network;

std::vector<qos_be::Link> read_links(const Field& file) {
  std::vector<qos_be::Link> links;
  for (const Field& link : file.parts("link", {"capacity", "be_rate"})) {
    links.push_back({.name = link["name"].text(),
                     .capacity = link["capacity"].count(),
                     .be_rate = link["be_rate"].number()});
  }
  return links;
}

std::vector<qos_be::Flow> read_flows(const Field& file, const std::vector<qos_be::Link>& links) {
  std::map<std::string_view, std::size_t> link_named;
  for (std::size_t j = 0; j < links.size(); ++j) link_named[links[j].name] = j;

  std::vector<qos_be::Flow> flows;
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
  // Checked before scaling too, so that a message quotes the number that was typed.
  qos_be::check_parameters(network);
  const double scale = read_load_scale(file);
  for (qos_be::Link& link : network.links) link.be_rate *= scale;
  for (qos_be::Flow& flow : network.flows) flow.rate *= scale;
  qos_be::check_parameters(network);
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
  const std::vector<std::size_t> undecided = qos_be::check_stability(network, options);
  if (undecided.empty()) return {};
  const qos_be::FixedPoint point = qos_be::solve_fixed_point(network, options);
  std::vector<std::size_t> overloaded = undecided;
  std::erase_if(overloaded, [&](std::size_t j) {
    return qos_be::is_stable(network, network.links[j], point.links[j].carried_units());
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
  if (!of) return qos_be::joint_chain(network, options);
  for (std::size_t j = 0; j < network.links.size(); ++j) {
    if (network.links[j].name == *of) return qos_be::chain_of_link(network, j, options);
  }
  throw InputError(fmt::format("--of: {}", unknown_word("link", *of, names_of(network.links))));
}

}  // namespace

Model read_qos_be(const Field& file, const SolveOptions& options) {
  const Network network = read_network(file);
  return {.methods = bind_methods(network, qos_be::exact_measures, qos_be::approximations),
          .simulate = std::bind_front(qos_be::simulate, network),
          .warnings = stability_warnings(network, options),
          .describe_chain = std::bind_front(describe_chain, network),
          .views = {bind_distributions(qos_be::exact_distributions, network),
                    std::bind_front(qos_be_state, network)}};
}

}  // namespace sojourn
