#include "generators/tails/count_tails.hpp"

#include "engine/analysis/cost.hpp"
#include "engine/analysis/stationary/steady_state.hpp"
#include "engine/core/rounding.hpp"

namespace sojourn {
namespace {

constexpr double state_tolerance = 1e-6;
/// A model's rates have a few more roundings than the solver allows for.
constexpr double rounding_allowance = 4;

Tail tail_of_count(const CountingChain& chain, std::size_t count,
                   const DistributionResult& solved) {
  std::vector<long double> masses;
  double fastest_clock = 1;
  for (StateIndex state = 0; state < chain.states; ++state) {
    const std::size_t value = chain.counts[count](state);
    if (value >= masses.size()) masses.resize(value + 1);
    const double clock = chain.clock.empty() ? 1 : chain.clock[state];
    fastest_clock = std::max(fastest_clock, clock);
    masses[value] += solved.distribution[state] * clock;
  }
  // If some state missed the tolerance, the bound on the sum of all errors still holds.
  const bool is_relative = solved.summary.solved();
  const double absolute =
      fastest_clock *
      (is_relative ? negligible * static_cast<double>(chain.states) : solved.mass.error_bound);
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

std::vector<Tail> count_tails(const CountingChain& chain, SolveOptions options) {
  const auto states = static_cast<double>(chain.states);
  constexpr double bytes_of_a_state = 300;
  check_cost("the chain", {states, bytes_of_a_state * states}, options);
  const SparseGenerator generator = SparseGenerator::assemble(chain.states, chain.transitions);
  options.reserve(
      SparseGenerator::bytes_needed(states, static_cast<double>(generator.transitions())));
  options.tolerance = state_tolerance;
  const DistributionResult solved = solve_steady_state(generator, {.every_state = true}, options);
  solved.summary.check_finished();
  if (solved.distribution.empty())
    throw LimitError(Outcome::breakdown, "no solver could bound its distribution");
  std::vector<Tail> tails;
  tails.reserve(chain.counts.size());
  for (std::size_t count = 0; count < chain.counts.size(); ++count) {
    tails.push_back(tail_of_count(chain, count, solved));
  }
  return tails;
}

double seconds_for_count_tails(double states, double transitions_of_a_state) {
  return 2e-6 * states * (transitions_of_a_state + 2);
}

}  // namespace sojourn
