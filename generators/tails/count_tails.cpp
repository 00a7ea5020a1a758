#include "engine/analysis/cost.hpp"
#include "engine/analysis/stationary/steady_state.hpp"
#include "engine/core/rounding.hpp"
#include "generators/tails/tails.hpp"

namespace sojourn {
namespace {

constexpr double state_tolerance = 1e-6;
/// A model's rates have a few more roundings than the solver allows for.
constexpr double rounding_allowance = 4;

Tail tail_of_count(const StateSpace& space, const EventModel::Function& count,
                   const Solution& solved) {
  std::vector<long double> masses;
  double fastest_clock = 1;
  for (StateIndex state = 0; state < space.states(); ++state) {
    const EventModel::State variables = space.state(state);
    const auto value = static_cast<std::size_t>(count(variables));
    if (value >= masses.size()) masses.resize(value + 1);
    const double clock = space.model().clock ? space.model().clock(variables) : 1;
    fastest_clock = std::max(fastest_clock, clock);
    masses[value] += solved.distribution[state] * clock;
  }
  // If some state missed the tolerance, the bound on the sum of all errors still holds.
  const bool is_relative = solved.summary.solved();
  const double absolute =
      fastest_clock *
      (is_relative ? negligible * static_cast<double>(space.states()) : solved.mass.error_bound);
  const double relative = is_relative ? state_tolerance : rounding_error(roundings_in_a_rate);
  Tail tail{std::vector<TailPoint>(masses.size() - 1), BoundKind::proved};
  long double above = 0;
  for (std::size_t value = tail.points.size(); value-- > 0;) {
    above += masses[value + 1];
    const auto probability = static_cast<double>(above);
    tail.points[value] = {static_cast<double>(value), probability,
                          rounding_allowance * (relative * probability + absolute)};
  }
  return tail;
}

}  // namespace

std::vector<Tail> count_tails(const StateSpace& space, SolveOptions options) {
  const auto states = static_cast<double>(space.states());
  constexpr double bytes_of_a_state = 300;
  check_cost("the chain", {states, bytes_of_a_state * states}, options);
  const SparseGenerator generator = space.generator();
  options.reserve(generator.bytes());
  options.tolerance = state_tolerance;
  const Solution solved = solve_steady_state(generator, {.every_state = true}, options);
  solved.summary.check_finished();
  if (solved.distribution.empty())
    throw LimitError(Outcome::breakdown, "no solver could bound its distribution");
  std::vector<Tail> tails(space.model().tail_counts.size());
  std::ranges::transform(space.model().tail_counts, tails.begin(),
                         [&](const auto& count) { return tail_of_count(space, count, solved); });
  return tails;
}

double seconds_for_count_tails(double states, double transitions_of_a_state) {
  return 2e-6 * states * (transitions_of_a_state + 2);
}

}  // namespace sojourn
