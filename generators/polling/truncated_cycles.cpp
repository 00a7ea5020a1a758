#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <memory>

#include "generators/polling/closed_forms.hpp"
#include "generators/polling/embedded/cycle_cost.hpp"
#include "generators/polling/embedded/cycle_solver.hpp"
#include "generators/polling/methods.hpp"
#include "generators/polling/tail_guess.hpp"

namespace sojourn::polling {
namespace {

double error_ratio_of(const std::vector<BoundedValue>& waits, double tolerance) {
  double error_ratio = 0;
  for (const BoundedValue& wait : waits) {
    error_ratio = worse(error_ratio, wait.error_bound / (tolerance * std::abs(wait.value)));
  }
  return error_ratio;
}

std::vector<BoundedValue> plain_waits(const std::vector<Tallies>& tallies) {
  std::vector<BoundedValue> waits;
  waits.reserve(tallies.size());
  for (const Tallies& own : tallies) {
    waits.push_back({own.waiting / own.services, std::abs(own.solver_error / own.services)});
  }
  return waits;
}

SingleServer server_of(const System& system) {
  const auto moments = [](const traffic::Duration& time) {
    return TimeMoments{traffic::mean_of(time), traffic::moment_of(time, 2)};
  };
  SingleServer server{.is_one_limited = system.discipline == Discipline::one_limited};
  for (const Queue& queue : system.queues) {
    server.queues.push_back({queue.arrivals, moments(queue.service)});
    // Only the proof needs an exit rate.
    server.add_switchover(moments(queue.switchover), 0);
  }
  return server;
}

/// The queue with the most arrivals, if the conservation law can give its wait and that pays.
std::optional<std::size_t> queue_left_to_conservation(const System& system,
                                                      const std::vector<double>& decays) {
  if (system.discipline != Discipline::one_limited || !system.has_poisson_input() ||
      system.queues.size() == 1) {
    return std::nullopt;
  }
  const auto busiest = std::ranges::max_element(system.queues, {}, &Queue::rate);
  const auto queue = static_cast<std::size_t>(busiest - system.queues.begin());
  // Its tail must be long, and longer than the others, and it must weigh enough in the conservation
  // law.
  const double far_shorter = std::pow(decays[queue], 1.5);
  const bool pays =
      decays[queue] > 0.6 && busiest->load() > 0.05 * system.load() &&
      std::ranges::count_if(decays, [&](double decay) { return decay > far_shorter; }) == 1;
  return pays ? std::optional(queue) : std::nullopt;
}

class TruncatedCycles {
 public:
  TruncatedCycles(const System& system, const SolveOptions& options)
      : system_(&system),
        options_(&options),
        cost_(system, options.solver),
        decays_(guess_decays(system)),
        busiest_(queue_left_to_conservation(system, decays_)),
        effect_(server_of(system), busiest_),
        truncated_(system, effect_, decays_, options) {
    if (!busiest_) return;
    std::vector<double> others = decays_;
    others[*busiest_] = 0;
    saturated_.emplace(system, effect_, others, options);
    // Its truncation level matters for as long as the other queues remember.
    decays_[*busiest_] *= std::sqrt(std::ranges::max(others));
  }

  const std::vector<double>& decays() const { return decays_; }

  Cost cost(const TruncationLevels& levels) const {
    Cost cost = cost_(levels);
    if (busiest_) cost.seconds *= 2;
    return cost;
  }

  std::vector<TruncatedMeans> solve(const TruncationLevels& levels, double tolerance,
                                    SolveSummary& summary) {
    summary_ = &summary;
    options_->report(describe_levels(levels));
    summary_->method =
        fmt::format("{} on the cycle", options_->solver == Solver::gmres ? "GMRES" : "BiCGStab");
    summary_->choice = describe_levels(levels);
    return {busiest_ ? solve_twice(*busiest_, levels, tolerance)
                     : solve_by(truncated_, levels, tolerance)};
  }

 private:
  TruncatedMeans solve_by(CycleSolver& solver, const TruncationLevels& levels, double tolerance) {
    const CycleSolution solution = solver.solve(levels, [&](const std::vector<Tallies>& tallies) {
      return error_ratio_of(waits_of(untruncated(tallies)), tolerance);
    });
    summary_->states = solution.states;
    summary_->iterations += solution.cycles;
    const std::vector<Tallies> tallies = untruncated(solution.tallies);
    TruncatedMeans solved{waits_of(tallies)};
    for (std::size_t truncated = 0; truncated < levels.size(); ++truncated) {
      std::vector<double>& errors = solved.truncation_errors.emplace_back();
      for (std::size_t q = 0; q < levels.size(); ++q) {
        errors.push_back(std::abs(tallies[q].truncation_errors[truncated] / tallies[q].services));
      }
      pass_on_to_the_busiest(errors);
    }
    return solved;
  }

  /// The mixture cancels the effect of the packets that the busiest queue refuses, but for what the
  /// other queues remember of them when it next empties. That is measured, as the change from a
  /// lower truncation level.
  TruncatedMeans solve_twice(std::size_t busiest, const TruncationLevels& levels,
                             double tolerance) {
    summary_->choice += fmt::format("; the wait at '{}' is from the conservation law",
                                    system_->queues[busiest].name);
    // Even a pilot must resolve that change, however small.
    tolerance = std::min(tolerance, options_->tolerance / 6) / 2;
    solve_saturated(busiest, levels, tolerance);
    const std::size_t step = std::max<std::size_t>(2, levels[busiest] / 5);
    TruncationLevels shorter = levels;
    shorter[busiest] -= step;
    const std::vector<BoundedValue> before = solve_by(truncated_, shorter, tolerance).measures;
    CycleSolver longer = truncated_;
    TruncatedMeans solved = solve_by(longer, levels, tolerance);
    // Up to the truncation level by which the others have forgotten, each such step may change as
    // much again.
    const double steps_left =
        std::max(0.0, level_that_outlasts(busiest, levels) - static_cast<double>(levels[busiest])) /
        static_cast<double>(step);
    for (std::size_t q = 0; q < before.size(); ++q) {
      BoundedValue& wait = solved.measures[q];
      const double change = std::abs(wait.value - before[q].value);
      const double noise = std::max(wait.error_bound, before[q].error_bound);
      solved.truncation_errors[busiest][q] =
          std::max(0.0, change - noise) + steps_left * (change + noise);
      wait.error_bound += noise;
    }
    return solved;
  }

  /// From this count the busiest queue takes longer to empty than any other from its truncation
  /// level. It falls by its drift in each cycle, and by chance, with a variance of at most 1.
  double level_that_outlasts(std::size_t busiest, const TruncationLevels& levels) const {
    const Moments moments = moments_of(*system_);
    double longest = 0;
    for (std::size_t q = 0; q < levels.size(); ++q) {
      if (q == busiest) continue;
      const double cycle = saturated_cycle(moments, busiest, q);
      const double cycles = static_cast<double>(levels[q]) / (1 - moments.queues[q].rate * cycle);
      const double drift = std::max(0.0, 1 - moments.queues[busiest].rate * cycle);
      constexpr double deviations = 2;
      longest = worse(longest, drift * cycles + deviations * std::sqrt(cycles));
    }
    return longest;
  }

  void solve_saturated(std::size_t busiest, TruncationLevels levels, double tolerance) {
    levels[busiest] = 0;
    const auto error_ratio = [&](const std::vector<Tallies>& tallies) {
      std::vector<BoundedValue> waits = plain_waits(tallies);
      waits.erase(waits.begin() + static_cast<std::ptrdiff_t>(busiest));
      // It is small, so it may as well leave all the tolerance to the large chain.
      return error_ratio_of(waits, tolerance / 300);
    };
    saturated_tallies_ = saturated_.value().solve(levels, error_ratio).tallies;
  }

  /// Far from both its ends, a long queue is simply never empty. So the other queues' tallies are a
  /// mixture of those with it truncated and those with it saturated, in which it is served
  /// as often as its packets arrive.
  std::vector<Tallies> untruncated(std::vector<Tallies> tallies) const {
    if (!busiest_) return tallies;
    const Tallies& own = tallies[*busiest_];
    const double served = system_->queues[*busiest_].rate() * system_->cycle_mean();
    const double share = (1 - served) / (1 - own.services);
    for (std::size_t q = 0; q < tallies.size(); ++q) {
      if (q == *busiest_) continue;
      const Tallies truncated = std::exchange(tallies[q], {});
      tallies[q].add(truncated, share);
      tallies[q].add(saturated_tallies_[q], 1 - share);
    }
    return tallies;
  }

  /// The conservation law turns errors in the other waits into one in the busiest queue's.
  void pass_on_to_the_busiest(std::vector<double>& errors) const {
    if (!busiest_) return;
    const ConservationLaw conservation(moments_of(*system_));
    errors[*busiest_] = 0;
    errors[*busiest_] = conservation.weighted_sum(errors) / conservation.weights[*busiest_];
  }

  std::vector<BoundedValue> waits_of(const std::vector<Tallies>& tallies) const {
    std::vector<BoundedValue> waits = plain_waits(tallies);
    if (busiest_) waits[*busiest_] = conserved_wait(*system_, waits, *busiest_);
    return waits;
  }

  const System* system_;
  const SolveOptions* options_;
  /// The summary of the solve that is under way.
  SolveSummary* summary_ = nullptr;
  CycleCost cost_;
  std::vector<double> decays_;
  std::optional<std::size_t> busiest_;
  PacketEffect effect_;
  CycleSolver truncated_;
  std::optional<CycleSolver> saturated_;
  std::vector<Tallies> saturated_tallies_;
};

}  // namespace

TruncatedChains embedded_chains(const System& system, const SolveOptions& options) {
  const auto cycles = std::make_shared<TruncatedCycles>(system, options);
  return {.guesses = geometric_tails(cycles->decays()),
          .cost = std::bind_front(&TruncatedCycles::cost, cycles),
          .solve = std::bind_front(&TruncatedCycles::solve, cycles)};
}

}  // namespace sojourn::polling
