#include "generators/packet_network/exact.hpp"

#include "engine/analysis/cost.hpp"
#include "engine/core/rounding.hpp"
#include "generators/packet_network/closed_forms.hpp"
#include "generators/packet_network/server_waits.hpp"

namespace sojourn::packet_network {
namespace {

SolveSummary by_formula() { return {Outcome::solved, "closed form", "", ""}; }

Estimate delay_of(const Visits& visits, std::size_t f, const std::vector<StationWaits>& waits,
                  double tolerance) {
  const Network& network = visits.network();
  const Flow& flow = network.flows[f];
  BoundedValue delay{flow.mean_length() * time_of_a_bit(network, flow.route), 0, BoundKind::proved};
  SolveSummary summary = by_formula();
  for (std::size_t hop = 0; hop < flow.route.size(); ++hop) {
    const StationWaits& station = waits[flow.route[hop]];
    const BoundedValue& wait = station.of_visits[visits.place_of({f, hop})];
    delay.value += wait.value;
    delay.error_bound += wait.error_bound;
    if (wait.kind != BoundKind::proved) delay.kind = wait.kind;
    if (wait.meets(tolerance)) continue;
    summary = station.summary;
    if (wait.is_known()) continue;
    if (summary.solved()) {
      summary.outcome = Outcome::breakdown;
      summary.message = "the chain does not tell the waits of the flows apart";
    }
    break;
  }
  delay.error_bound += (parameter_error(network, flow) +
                        rounding_error(3 * static_cast<double>(flow.route.size()))) *
                       delay.value;
  return exact_estimate("delay_mean", flow.name, delay, summary, tolerance);
}

}  // namespace

MethodResult exact_measures(const Network& network, const SolveOptions& options) {
  const Visits visits(network, Shortcuts::taken);
  const std::vector<std::optional<PoissonWait>> closed = poisson_waits(visits);
  std::vector<StationWaits> waits(network.stations.size());
  for (std::size_t j = 0; j < waits.size(); ++j) {
    if (const auto& wait = closed[j]) waits[j] = {.mean = wait->mean, .summary = by_formula()};
    waits[j].of_visits.assign(visits.at(j).size(), waits[j].mean);
  }
  MethodResult result{.solves = solve_servers(visits, options, waits)};
  std::vector<Estimate>& rows = result.estimates;
  for (std::size_t j = 0; j < waits.size(); ++j) {
    const double load = visits.offered(j).load;
    rows.push_back(exact_estimate("utilization", network.stations[j].name,
                                  {load, parameter_error(visits, j) * load, BoundKind::proved},
                                  by_formula(), options.tolerance));
  }
  for (std::size_t j = 0; j < waits.size(); ++j) {
    const std::string& name = network.stations[j].name;
    rows.push_back(visits.at(j).empty()
                       ? Estimate{.measure = "wait_mean", .of = name, .note = unused_note}
                       : exact_estimate("wait_mean", name, waits[j].mean, waits[j].summary,
                                        options.tolerance));
  }
  for (std::size_t f = 0; f < network.flows.size(); ++f) {
    rows.push_back(delay_of(visits, f, waits, options.tolerance));
  }
  for (std::size_t f = 0; f < network.flows.size(); ++f) {
    if (const auto variance = delay_variance_of(visits, f, closed)) {
      rows.push_back(exact_estimate("delay_variance", network.flows[f].name, *variance,
                                    by_formula(), options.tolerance));
    }
  }
  return result;
}

}  // namespace sojourn::packet_network
