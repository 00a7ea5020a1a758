#include "generators/priority/exact.hpp"

#include <algorithm>

#include "engine/analysis/solver_sequence.hpp"
#include "engine/core/rounding.hpp"
#include "generators/priority/port_chain.hpp"
#include "generators/workload/waits.hpp"
#include "models/priority/batch_formula.hpp"
#include "models/traffic/duration.hpp"

namespace sojourn::priority {
namespace {

/// Of the first two moments of any service.
double error_from_exit_rates(const Port& port) {
  double error = 0;
  for (const PacketClass& packets : port.classes) {
    error = std::max(error, 2 * traffic::error_from_exit_rates(packets.service));
  }
  return error;
}

/// Bounds the relative error of any class's rate, load and moments of service. The rounding of a
/// typed error probability grows in 1 - p.
double parameter_error(const Port& port) {
  double roundings = 0;
  for (const PacketClass& packets : port.classes) {
    roundings = std::max(roundings, 2 / (1 - packets.error_probability));
  }
  return rounding_error(roundings + 64 + static_cast<double>(port.classes.size())) +
         error_from_exit_rates(port);
}

/// The formula, and its values for the leading classes that it is exact for.
struct ClosedForm {
  explicit ClosedForm(const Port& port) : error(parameter_error(port)) {
    std::vector<double> scvs;
    scvs.reserve(port.classes.size());
    for (const PacketClass& packets : port.classes) {
      const auto* batches = std::get_if<traffic::GeArrivals>(&packets.arrivals);
      scvs.push_back(batches != nullptr ? batches->scv : 1);
    }
    formula = batch_waits(port, scvs);
    // The terms of the formula if the 1 in a - 1 were added, for that may cancel.
    for (double& scv : scvs) scv += scv > 1 ? 2 : 0;
    const std::vector<BatchWait> gross = batch_waits(port, scvs);
    for (std::size_t i = 0; i < scvs.size(); ++i) {
      if (!traffic::has_poisson_batches(port.classes[i].arrivals)) break;
      const double share = 4 * error / formula[i].free_share;
      waits.push_back({formula[i].wait,
                       share < 0.1 ? 2 * share * gross[i].wait : BoundedValue{}.error_bound,
                       BoundKind::proved});
    }
  }

  double error;
  std::vector<BatchWait> formula;
  std::vector<BoundedValue> waits;
};

workload::Server server_of(const Port& port) {
  workload::Server server{.order = workload::Order::priority};
  for (const PacketClass& packets : port.classes) {
    server.inputs.push_back({packets.arrivals, {{1, packets.service}}, packets.error_probability});
  }
  return server;
}

Solution waits_by_workload(const Port& port, const SolveOptions& options) {
  Solution solution;
  within_limits(solution.summary, [&] {
    workload::solve_waits(server_of(port), options.for_a_side_task(), solution.summary,
                          solution.rewards);
    if (options.is_distributed()) {
      solution.summary.choice += solution.summary.choice.empty() ? "" : "; ";
      solution.summary.choice += "not distributed, for it needs no large chain";
    }
    solution.summary.conclude(all_meet(solution.rewards, options.tolerance), options);
  });
  return solution;
}

Solution waits_by_chain(const Port& port, const SolveOptions& options) {
  Solution solution = solve_truncated(with_sparse_solver(chains_of(port), options), options);
  solution.rewards.resize(port.classes.size());
  // The chain takes its rates as they are stored, so it needs the allowance of the formula.
  double slack = 1;
  for (const PacketClass& packets : port.classes) slack -= packets.load();
  for (BoundedValue& mean : solution.rewards)
    mean.error_bound += 8 * error_from_exit_rates(port) / slack * mean.value;
  return solution;
}

/// Solves for the classes below the first few, whose waits are known.
SolveSummary solve_the_rest(const Port& port, const SolveOptions& options,
                            std::vector<BoundedValue>& waits) {
  const Clock::time_point start = Clock::now();
  SolverSequence sequence(options, "");
  // Whoever names a solver for a back end wants to see it at work.
  const bool wants_chain =
      options.is_distributed() && options.solver != Solver::automatic && has_chain(port);
  const bool is_done = !wants_chain && sequence.run("workload conservation", [&] {
    return waits_by_workload(port, options);
  });
  // Many phases suit a sparse chain better, if the queues are short.
  if (!is_done && !sequence.has_result() && has_chain(port))
    sequence.run("the chain", [&] { return waits_by_chain(port, options); });
  Solution best = std::move(sequence).best();
  best.rewards.resize(port.classes.size());
  std::ranges::copy(waits, best.rewards.begin());
  waits = std::move(best.rewards);
  best.summary.seconds = seconds_since(start);
  return best.summary;
}

Estimate max_burst_of(const Port& port, std::size_t i, const ClosedForm& closed,
                      const SolveSummary& summary, double tolerance) {
  const PacketClass& packets = port.classes[i];
  Estimate none{.measure = "max_burst", .of = packets.name};
  if (closed.waits.size() < port.classes.size()) {
    none.note = "it is known only where every class has poisson or ge arrivals";
    return none;
  }
  const BatchWait& formula = closed.formula[i];
  const double service = packets.service_mean();
  const double gross = packets.delay_target.value() + formula.wait + service;
  const BoundedValue burst{
      burst_at_target(packets, formula),
      rounded_up((closed.waits[i].error_bound * formula.free_share + 4 * closed.error * gross) /
                     service +
                 closed.error * formula.scv),
      BoundKind::proved};
  if (burst.value + burst.error_bound >= 1) {
    return exact_estimate("max_burst", packets.name, burst, summary, tolerance);
  }
  none.note = no_burst_note;
  return none;
}

}  // namespace

MethodResult exact_measures(const Port& port, const SolveOptions& options) {
  const ClosedForm closed(port);
  std::vector<BoundedValue> waits = closed.waits;
  const SolveSummary summary = waits.size() < port.classes.size()
                                   ? solve_the_rest(port, options, waits)
                                   : SolveSummary{Outcome::solved, "closed form",
                                                  "every class comes in Poisson batches", ""};
  MethodResult result{.solves = {{"port", summary}}};
  for (std::size_t i = 0; i < waits.size(); ++i) {
    const PacketClass& packets = port.classes[i];
    const BoundedValue& wait = waits[i];
    const double mean = wait.value + packets.service_mean();
    const BoundedValue delay{mean, wait.error_bound + 2 * closed.error * mean, wait.kind};
    const BoundedValue number{packets.rate() * mean, rounded_up(packets.rate() * delay.error_bound),
                              wait.kind};
    for (const auto& [measure, value] :
         {std::pair{"number_mean", number}, {"delay_mean", delay}, {"wait_mean", wait}}) {
      result.estimates.push_back(
          exact_estimate(measure, packets.name, value, summary, options.tolerance));
    }
    if (packets.delay_target) {
      result.estimates.push_back(max_burst_of(port, i, closed, summary, options.tolerance));
    }
  }
  return result;
}

}  // namespace sojourn::priority
