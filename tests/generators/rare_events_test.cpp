// Holds the truncation bounds against rare long events. Every solve of a search is checked, for a
// limit may leave any of them as the result.
#include <fmt/core.h>

#include "generators/packet_network/chain.hpp"
#include "generators/polling/closed_forms.hpp"
#include "generators/polling/methods.hpp"
#include "generators/priority/exact.hpp"
#include "generators/priority/port_chain.hpp"
#include "tests/support/packet_networks.hpp"
#include "tests/support/rare_events.hpp"
#include "tests/support/rows.hpp"

namespace sojourn::test {
namespace {

using Means = std::vector<BoundedValue>;
using traffic::Poisson;

/// What a run of models has put to the test.
struct Coverage {
  std::size_t searches = 0;
  std::size_t solved = 0;
  std::size_t comparisons = 0;
  /// The largest share of a bound that a true error has taken.
  double closest = 0;
};

class Trial {
 public:
  /// No solve is forecast to take longer than `seconds`, so that the clock decides next to nothing.
  Trial(double tolerance, double seconds, Coverage& coverage)
      : options_{.tolerance = tolerance}, seconds_(seconds), coverage_(&coverage) {}

  void search(const TruncatedModel& family) {
    search([&] { return with_sparse_solver(family, options_); });
  }

  void search_cycles(const polling::System& system) {
    search([&] { return embedded_chains(system, options_); });
  }

  /// All that the searches have stated.
  const std::vector<Means>& results() const { return results_; }

  void compare_all(const Means& truth) const {
    for (const Means& means : results_) compare(means, truth);
  }

 private:
  void search(const std::function<TruncatedChains()>& make_chains) {
    // An iteration that stalls would otherwise take minutes.
    constexpr auto time_budget = std::chrono::seconds(10);
    options_.deadline = Clock::now() + time_budget;
    TruncatedChains chains = make_chains();
    std::vector<Means> stated;
    chains.solve = [&, solve = chains.solve](const TruncationLevels& levels, double tolerance,
                                             SolveSummary& summary) {
      std::vector<TruncatedMeans> solved = solve(levels, tolerance, summary);
      for (const TruncatedMeans& bound : solved) stated.push_back(with_all_errors(bound));
      return solved;
    };
    chains.cost = [&, cost = chains.cost](const TruncationLevels& levels) {
      Cost scaled = cost(levels);
      scaled.seconds *= default_time_budget / seconds_;
      return scaled;
    };
    const Solution reached = solve_truncated(chains, {.tolerance = options_.tolerance});
    ++coverage_->searches;
    if (stated.empty()) return;
    const auto meets = [&](const BoundedValue& mean) { return mean.meets(options_.tolerance); };
    coverage_->solved += std::ranges::all_of(reached.rewards, meets) ? 1 : 0;
    const Means longer = far_beyond(make_chains(), reached.truncation_levels);
    for (const Means& means : stated) compare(means, longer);
    results_.insert(results_.end(), stated.begin(), stated.end());
  }

  /// The means at truncation levels that are up to 30 times as long, with the solver's bounds
  /// alone.
  Means far_beyond(const TruncatedChains& chains, const TruncationLevels& levels) {
    for (const double factor : {30.0, 20.0, 14.0, 10.0, 7.0, 5.0, 4.0, 3.0, 2.4, 2.0, 1.6}) {
      TruncationLevels longer = levels;
      for (std::size_t& level : longer)
        level = static_cast<std::size_t>(factor * static_cast<double>(level));
      if (chains.cost(longer).seconds > 2 * seconds_) continue;
      Means means;
      within_limits(summary_, [&] {
        means = chains.solve(longer, options_.tolerance / 100, summary_).back().measures;
      });
      return means;
    }
    return {};
  }

  void compare(const Means& means, const Means& truth) const {
    for (std::size_t m = 0; m < std::min(means.size(), truth.size()); ++m) {
      if (!means[m].is_known() || !truth[m].is_known()) continue;
      const double error = std::abs(means[m].value - truth[m].value) - truth[m].error_bound;
      CAPTURE(m, means[m].value, means[m].error_bound, means[m].kind, truth[m].value,
              truth[m].error_bound);
      CHECK(error <= means[m].error_bound);
      CHECK(means[m].value >= 0);
      ++coverage_->comparisons;
      coverage_->closest = std::max(coverage_->closest, error / means[m].error_bound);
    }
  }

  SolveOptions options_;
  double seconds_;
  Coverage* coverage_;
  SolveSummary summary_;
  std::vector<Means> results_;
};

/// Two streams of packets, of which the second or a switch-over has the rare event.
polling::System draw_system(Draws& draws, bool may_be_fixed) {
  const RareEvent event = RareEvent::draw(draws);
  const auto usual_duration = [&](double mean) {
    return duration_of(mean, draws.below(may_be_fixed ? 6 : 5), draws);
  };
  polling::System system{static_cast<polling::Discipline>(draws.below(3))};
  const bool is_poisson = draws.below(3) > 0;
  for (const char* name : {"a", "b"}) {
    const double rate = draws.decades(-1.3, system.queues.empty() ? -0.3 : -0.8);
    system.queues.push_back({name, arrivals_at(rate, is_poisson ? 0 : draws.below(7), draws),
                             usual_duration(1), usual_duration(draws.decades(-2, -0.6))});
  }
  polling::Queue& second = system.queues.back();
  switch (draws.below(6)) {
    case 0:
      second.arrivals = Poisson{event.frequency};
      second.service = event.whole_duration(draws, may_be_fixed);
      break;
    case 1:
      second.service = event.within_a_duration(draws, 1);
      break;
    case 2:
      second.switchover = event.within_a_duration(draws, 0.1);
      break;
    case 3:
      second.arrivals = event.batches();
      break;
    default:
      second.arrivals = event.bursts(draws, second.rate());
  }
  if (draws.below(2) == 0) std::swap(system.queues.front(), system.queues.back());
  return system;
}

void try_polling(Draws& draws, Trial& trial) {
  const polling::System system = draw_system(draws, draws.below(2) == 0);
  check_parameters(system);
  trial.search_cycles(system);
  if (has_phase_type_chain(system)) trial.search(phase_type_chains(system));
  for (const Means& waits : trial.results()) {
    CHECK_NOTHROW(check_conservation(system, waits));
    // The two chains share no formula.
    trial.compare_all(waits);
  }
  if (has_moment_equations(system)) trial.compare_all(waits_by_moments(system, {}));
}

void try_priority(Draws& draws, Trial& trial) {
  priority::Port port;
  for (const polling::Queue& queue : draw_system(draws, false).queues) {
    port.classes.push_back({queue.name, queue.arrivals, queue.service, 0.05 * draws.below(2)});
  }
  trial.search(chains_of(port));
  if (trial.results().empty()) return;
  // The formula and the balance of work cut no queue.
  const MethodResult uncut = exact_measures(port, {.tolerance = 1e-9});
  Means waits;
  for (const priority::PacketClass& packets : port.classes) {
    const Estimate row = row_in(uncut, "wait_mean", packets.name);
    waits.push_back(row.value ? bounded_in(uncut, "wait_mean", packets.name) : BoundedValue{});
  }
  trial.compare_all(waits);
}

/// A flow passes a fast queue and then a slow queue or a switch. The rare event is upstream,
/// and may be a batch that fills the first queue at once.
void try_network(Draws& draws, Trial& trial) {
  using namespace packet_network;
  const RareEvent event = RareEvent::draw(draws);
  const double speed = draws.decades(0, 2);
  Network network = queues_with({speed, 1});
  if (draws.below(3) == 0) {
    network.switches.push_back({"bus", {0}, {1}, traffic::Exponential{0.2}});
    network.stations[1].polled_by = 0;
  }
  const double rate = draws.decades(draws.below(2) == 0 ? -3 : -1.3, -0.4);
  const traffic::Duration length = duration_of(1, draws.below(4), draws);
  switch (draws.below(4)) {
    case 0:
      add_flow(network, Poisson{rate}, length, {0, 1});
      add_flow(network, Poisson{event.frequency}, event.whole_duration(draws, false), {0});
      break;
    case 1:
      add_flow(network, arrivals_at(rate, draws.below(7), draws), event.within_a_duration(draws, 1),
               {0, 1});
      break;
    case 2:
      add_flow(network, traffic::GeArrivals{rate, draws.decades(0.1, 1)}, length, {0, 1});
      break;
    default:
      add_flow(network, event.bursts(draws, rate), length, {0, 1});
  }
  const Visits visits(network, Shortcuts::left);
  const auto part = std::get<Subnetwork>(subnetwork_of(visits, {1, 0}, Flows::merged));
  trial.search(chains_of(visits, part, measurable_legs(network, part)));
  if (trial.results().empty() || network.flows.size() == 1) return;
  // The first queue is M/G/1.
  double load = 0;
  double residual = 0;
  for (const Flow& flow : network.flows) {
    load += flow.rate() * flow.mean_length() / speed;
    residual +=
        flow.rate() * moment_of(std::get<traffic::Duration>(flow.length), 2) / (2 * speed * speed);
  }
  const double wait = residual / (1 - load);
  trial.compare_all({{}, {wait, 1e-12 * wait}});
}

Coverage try_models(std::uint64_t first_seed, std::uint64_t models, double seconds) {
  Coverage coverage;
  for (std::uint64_t seed = first_seed; seed < first_seed + models; ++seed) {
    for (const double tolerance : {1e-3, 1e-6}) {
      CAPTURE(seed, tolerance);
      Draws draws(seed);
      Trial trial(tolerance, seconds, coverage);
      switch (seed % 4) {
        case 2:
          try_priority(draws, trial);
          break;
        case 3:
          try_network(draws, trial);
          break;
        default:
          try_polling(draws, trial);
      }
    }
  }
  return coverage;
}

TEST_CASE("truncation bounds hold with rare long events", "[slow]") {
  const Coverage coverage = try_models(0, 32, 0.2);
  // Both exit codes occur, and some bound is sharp enough for a fault to show.
  CHECK(coverage.solved > coverage.searches / 5);
  CHECK(coverage.solved < coverage.searches);
  CHECK(coverage.comparisons > 400);
  CHECK(coverage.closest > 0.1);
}

TEST_CASE("truncation bounds hold on 600 models with rare long events", "[.long][slow]") {
  const Coverage coverage = try_models(1000, 600, 0.3);
  fmt::print(
      "{} of {} searches met the tolerance; {} comparisons; errors reached {:.3f} of a bound\n",
      coverage.solved, coverage.searches, coverage.comparisons, coverage.closest);
  CHECK(coverage.solved > coverage.searches / 5);
}

}  // namespace
}  // namespace sojourn::test
