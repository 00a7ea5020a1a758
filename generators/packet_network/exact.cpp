#include "generators/packet_network/exact.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <vector>

#include "engine/analysis/cost.hpp"
#include "engine/core/forecast_text.hpp"
#include "engine/core/rounding.hpp"
#include "generators/packet_network/chain.hpp"
#include "generators/packet_network/closed_forms.hpp"
#include "generators/packet_network/visits.hpp"
#include "generators/polling/exact.hpp"
#include "generators/workload/waits.hpp"
#include "models/method_result.hpp"

namespace sojourn::packet_network {
namespace {

/// The waits at a queue or a switch that has no closed form. They depend only on what is upstream,
/// so each server is solved, or refused, by itself.
struct StationWaits {
  BoundedValue mean;
  /// In the order of `Visits::at`. They may be unknown though the mean is not.
  std::vector<BoundedValue> of_visits;
  /// Its message says why any of them is unknown.
  SolveSummary summary;
};

/// What all parts together may take if others must be simulated in any case.
constexpr double budget_beside_simulation = 30;

workload::Server first_come_server(const Visits& visits, std::size_t j) {
  workload::Server server{.speed = visits.network().stations[j].bit_rate};
  for (const Visit& visit : visits.at(j)) {
    const Flow& flow = visits.network().flows[visit.flow];
    workload::Input& input = server.inputs.emplace_back(workload::Input{flow.arrivals});
    if (const auto* table = std::get_if<SizeTable>(&flow.length)) {
      for (std::size_t k = 0; k < table->sizes.size(); ++k) {
        input.work.push_back({table->shares[k], traffic::Deterministic{table->sizes[k]}});
      }
    } else {
      input.work.push_back({1, std::get<traffic::Duration>(flow.length)});
    }
  }
  return server;
}

/// Empty if the sum is of no kind that a polling system has.
std::optional<traffic::Duration> in_a_row(const traffic::Duration& duration, std::uint32_t count) {
  if (count == 1) return duration;
  const double mean = count * traffic::mean_of(duration);
  if (std::holds_alternative<traffic::Deterministic>(duration)) return traffic::Deterministic{mean};
  std::size_t stages = std::holds_alternative<traffic::Exponential>(duration) ? count : 0;
  if (const auto* erlang = std::get_if<traffic::Erlang>(&duration))
    stages = std::size_t{count} * erlang->stages;
  if (stages == 0 || stages > traffic::max_phases) return std::nullopt;
  return traffic::Erlang{mean, static_cast<std::uint32_t>(stages)};
}

/// For the buffers in use of a switch that only Jackson queues feed.
std::optional<polling::System> polling_system(const Visits& visits,
                                              const std::vector<std::size_t>& buffers) {
  const Network& network = visits.network();
  const Switch& bus = network.switches[network.stations[buffers.front()].polled_by.value()];
  const auto position = [&](std::size_t i) {
    return std::ranges::find(bus.buffers, buffers[i % buffers.size()]) - bus.buffers.begin() +
           (i == buffers.size() ? std::ssize(bus.buffers) : 0);
  };
  polling::System system;
  for (std::size_t i = 0; i < buffers.size(); ++i) {
    const auto switchover =
        in_a_row(bus.switchover, static_cast<std::uint32_t>(position(i + 1) - position(i)));
    if (!switchover) return std::nullopt;
    const Offered& offered = visits.offered(buffers[i]);
    system.queues.push_back({network.stations[buffers[i]].name, traffic::Poisson{offered.rate},
                             traffic::Exponential{offered.load / offered.rate}, *switchover});
  }
  return system;
}

class ServerSolver {
 public:
  ServerSolver(const Visits& visits, const SolveOptions& options, std::vector<StationWaits>& waits)
      : visits_(visits), options_(options), waits_(waits) {}

  std::vector<PartSolve> solve_all() {
    for (std::size_t j = 0; j < waits_.size(); ++j) {
      if (visits_.at(j).empty() || waits_[j].summary.solved()) continue;
      const std::vector<std::size_t> stations = visits_.served_with(j);
      if (stations.front() == j) plan(stations);
    }
    std::ranges::stable_sort(attempts_, {}, &Attempt::seconds);
    std::vector<PartSolve> solves;
    for (const Attempt& attempt : attempts_) {
      if (waits_[attempt.stations.front()].summary.solved() && knows_visits(attempt.stations))
        continue;
      SolveSummary summary;
      within_limits(summary, [&] {
        attempt.solve(summary);
        summary.conclude(meets_tolerance(attempt.stations), options_);
      });
      for (const std::size_t j : attempt.stations) waits_[j].summary = summary;
      if (summary.method.empty()) continue;
      const Station& first = visits_.network().stations[attempt.stations.front()];
      solves.push_back(
          {first.polled_by ? visits_.network().switches[*first.polled_by].name : first.name,
           summary});
    }
    return solves;
  }

 private:
  /// One way to solve the stations of a server. The cheapest come first.
  struct Attempt {
    std::vector<std::size_t> stations;
    double seconds = 0;
    std::function<void(SolveSummary&)> solve;
  };

  void plan(const std::vector<std::size_t>& stations) {
    const std::size_t first = stations.front();
    const bool is_fresh =
        std::ranges::all_of(stations, [&](auto j) { return visits_.are_all_fresh(j); });
    if (is_fresh && !visits_.network().stations[first].polled_by) return plan_first_come(first);
    if (auto system = is_fresh ? polling_system(visits_, stations) : std::nullopt) {
      return plan_polling(stations, std::move(*system));
    }
    const auto merged = subnetwork_of(visits_, stations, Flows::merged);
    if (const auto* obstacle = std::get_if<Obstacle>(&merged)) {
      for (const std::size_t j : stations) waits_[j].summary.message = obstacle->reason;
      time_budget_ = budget_beside_simulation;
      return;
    }
    const auto& smaller = std::get<Subnetwork>(merged);
    plan_chain(stations, smaller);
    const auto apart = subnetwork_of(visits_, stations, Flows::apart);
    const auto* larger = std::get_if<Subnetwork>(&apart);
    if (larger != nullptr && larger->legs.size() > smaller.legs.size())
      plan_chain(stations, *larger);
  }

  void plan_first_come(std::size_t j) {
    workload::Server server = first_come_server(visits_, j);
    const Cost cost = workload::cost_of(server);
    attempts_.push_back(
        {{j}, cost.seconds, [this, j, cost, server = std::move(server)](SolveSummary& summary) {
           spend("workload conservation", cost);
           std::vector<BoundedValue> reached;
           within_limits(summary,
                         [&] { workload::solve_waits(server, options_, summary, reached); });
           if (reached.empty()) throw LimitError(summary.outcome, summary.message);
           waits_[j].of_visits = reached;
           waits_[j].mean = mean_over_visits(j);
         }});
  }

  void plan_polling(const std::vector<std::size_t>& buffers, polling::System system) {
    attempts_.push_back(
        {buffers, 0, [this, buffers, system = std::move(system)](SolveSummary& summary) {
           const std::vector<BoundedValue> reached =
               polling::exact_waits(system, options_, summary);
           for (std::size_t i = 0; i < buffers.size(); ++i) {
             waits_[buffers[i]].mean = reached[i];
             std::ranges::fill(waits_[buffers[i]].of_visits, reached[i]);
           }
           summary.check_finished();
         }});
  }

  void plan_chain(const std::vector<std::size_t>& stations, const Subnetwork& part) {
    const std::vector<std::size_t> legs = measurable_legs(visits_.network(), part);
    const TruncatedModel family = chains_of(visits_, part, legs);
    const Cost cost = forecast_cost(with_sparse_solver(family, options_), options_);
    attempts_.push_back({stations, cost.seconds, [=, this](SolveSummary& summary) {
                           check_time_budget("the chain", cost);
                           TruncatedChains chains = with_sparse_solver(family, options_);
                           chains.solve = [&, solve = chains.solve](const TruncationLevels& levels,
                                                                    double tolerance,
                                                                    SolveSummary& own) {
                             spend("the chain", chains.cost(levels));
                             return solve(levels, tolerance, own);
                           };
                           const Solution reached = solve_truncated(chains, options_);
                           if (!reached.rewards.empty()) record(part, legs, reached.rewards);
                           summary = reached.summary;
                           summary.check_finished();
                         }});
  }

  void record(const Subnetwork& part, const std::vector<std::size_t>& legs,
              const std::vector<BoundedValue>& measures) {
    const auto record_leg = [&](const Subnetwork::Leg& leg, const BoundedValue& wait) {
      const std::size_t j = part.lines[leg.line].station;
      for (const Visit& visit : leg.visits) {
        keep_tighter(waits_[j].of_visits[visits_.place_of(visit)], wait);
      }
    };
    for (std::size_t line = 0; line < part.lines_asked_for; ++line) {
      keep_tighter(waits_[part.lines[line].station].mean, measures[line]);
      const auto leg = std::ranges::find(part.legs, line, &Subnetwork::Leg::line);
      if (std::ranges::count(part.legs, line, &Subnetwork::Leg::line) == 1 &&
          leg->has_equal_waits()) {
        record_leg(*leg, measures[line]);
      }
    }
    for (std::size_t k = 0; k < legs.size(); ++k)
      record_leg(part.legs[legs[k]], measures[part.lines_asked_for + k]);
  }

  BoundedValue mean_over_visits(std::size_t j) const {
    BoundedValue mean{0, 0};
    for (std::size_t v = 0; v < visits_.at(j).size(); ++v) {
      const double share =
          visits_.network().flows[visits_.at(j)[v].flow].rate() / visits_.offered(j).rate;
      mean.value += share * waits_[j].of_visits[v].value;
      mean.error_bound += share * waits_[j].of_visits[v].error_bound;
    }
    mean.error_bound +=
        rounding_error(8 + static_cast<double>(visits_.at(j).size())) * std::abs(mean.value);
    return mean;
  }

  bool knows_visits(const std::vector<std::size_t>& stations) const {
    return std::ranges::all_of(stations, [&](std::size_t j) {
      return std::ranges::all_of(waits_[j].of_visits, &BoundedValue::is_known);
    });
  }

  bool meets_tolerance(const std::vector<std::size_t>& stations) const {
    return std::ranges::all_of(
        stations, [&](std::size_t j) { return waits_[j].mean.meets(options_.tolerance); });
  }

  void check_time_budget(std::string_view subject, const Cost& cost) const {
    check_cost(subject, cost, options_);
    if (options_.deadline || spent_ + cost.seconds <= time_budget_) return;
    throw LimitError(
        Outcome::out_of_time,
        fmt::format("with {} the exact parts would need over {} in all; pass {} or more", subject,
                    format_duration(time_budget_), time_limit_option(spent_ + cost.seconds)));
  }

  void spend(std::string_view subject, const Cost& cost) {
    check_time_budget(subject, cost);
    spent_ += cost.seconds;
  }

  const Visits& visits_;
  const SolveOptions& options_;
  std::vector<StationWaits>& waits_;
  std::vector<Attempt> attempts_;
  /// In the seconds of the forecasts.
  double time_budget_ = default_time_budget;
  double spent_ = 0;
};

/// Fills in the stations in use whose summary is not yet `solved`, and returns the solves made.
std::vector<PartSolve> solve_servers(const Visits& visits, const SolveOptions& options,
                                     std::vector<StationWaits>& waits) {
  return ServerSolver(visits, options, waits).solve_all();
}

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
