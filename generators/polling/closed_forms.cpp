#include "generators/polling/closed_forms.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "engine/core/rounding.hpp"
#include "models/polling/moments.hpp"
#include "models/traffic/duration.hpp"

namespace sojourn::polling {
namespace {

/// Bounds the relative error of a positive formula in the moments that divides by `slack`, which is
/// 1 less some loads, at most twice.
double error_with(const System& system, double slack) {
  const double error = 16 * moment_error_of(system) / slack +
                       rounding_error(8 * static_cast<double>(system.queues.size() + 4));
  return error < 0.01 ? error : std::numeric_limits<double>::infinity();
}

double least_slack_of(const System& system) {
  const double fastest = std::ranges::max(system.queues, {}, &Queue::rate).rate();
  const bool is_limited = system.discipline == Discipline::one_limited;
  return 1 - system.load() - (is_limited ? fastest * system.switchover_mean() : 0);
}

double rounding_of_conservation(const System& system) {
  return error_with(system, least_slack_of(system));
}

/// Of the first two moments of any duration.
double error_from_exit_rates(const System& system) {
  double error = 0;
  for (const Queue& queue : system.queues) {
    error = std::max({error, traffic::error_from_exit_rates(queue.service),
                      traffic::error_from_exit_rates(queue.switchover)});
  }
  return 2 * error;
}

bool have_same_distribution(const traffic::Duration& a, const traffic::Duration& b) {
  const auto first = traffic::phase_type_of(a);
  const auto second = traffic::phase_type_of(b);
  if (first && second) return first->alpha == second->alpha && first->s == second->s;
  return !first && !second && traffic::mean_of(a) == traffic::mean_of(b);
}

}  // namespace

double moment_error_of(const System& system) {
  constexpr double of_the_formulas = 2e-15;
  return of_the_formulas + error_from_exit_rates(system);
}

double error_from_loops(const System& system) {
  return 16 * error_from_exit_rates(system) / least_slack_of(system);
}

BoundedValue cycle_mean_of(const System& system) {
  const double cycle = system.cycle_mean();
  return {cycle, cycle * error_with(system, 1 - system.load()), BoundKind::proved};
}

bool has_equal_waits(const System& system) {
  const auto differ = [](const Queue& a, const Queue& b) {
    // Of deterministic switch-overs only the sum matters; see embedded/cycle.hpp.
    const bool are_fixed = std::holds_alternative<traffic::Deterministic>(a.switchover) &&
                           std::holds_alternative<traffic::Deterministic>(b.switchover);
    return a.rate() != b.rate() || !have_same_distribution(a.service, b.service) ||
           !(are_fixed || have_same_distribution(a.switchover, b.switchover));
  };
  return system.has_poisson_input() &&
         std::ranges::adjacent_find(system.queues, differ) == system.queues.end();
}

BoundedValue equal_wait(const System& system) {
  const ConservationLaw conservation(moments_of(system));
  const double wait =
      conservation.total / std::reduce(conservation.weights.begin(), conservation.weights.end());
  return {wait, wait * rounding_of_conservation(system), BoundKind::proved};
}

BoundedValue conserved_wait(const System& system, std::span<const BoundedValue> waits,
                            std::size_t queue) {
  const ConservationLaw conservation(moments_of(system));
  double rest = conservation.total;
  double error = 2 * conservation.total * rounding_of_conservation(system);
  for (std::size_t other = 0; other < waits.size(); ++other) {
    if (other == queue) continue;
    rest -= conservation.weights[other] * waits[other].value;
    error += conservation.weights[other] * waits[other].error_bound;
  }
  return {rest / conservation.weights[queue], error / conservation.weights[queue]};
}

void check_conservation(const System& system, std::span<const BoundedValue> waits) {
  if (!system.has_poisson_input()) return;
  const ConservationLaw conservation(moments_of(system));
  double least = 0;
  double most = 0;
  for (std::size_t q = 0; q < waits.size(); ++q) {
    const BoundedValue& wait = waits[q];
    least += wait.is_known() ? conservation.weights[q] * (wait.value - wait.error_bound) : 0;
    most += wait.is_known() ? conservation.weights[q] * (wait.value + wait.error_bound)
                            : std::numeric_limits<double>::infinity();
  }
  const double rounding = 2 * conservation.total * rounding_of_conservation(system) + negligible;
  if (least <= conservation.total + rounding && most >= conservation.total - rounding) return;
  throw LimitError(
      Outcome::breakdown,
      fmt::format(
          "the waits that were found break the pseudo-conservation law, with a weighted sum "
          "of {:.9g} to {:.9g} for {:.9g}; use the simulation, and report this as a fault",
          least, most, conservation.total));
}

}  // namespace sojourn::polling
