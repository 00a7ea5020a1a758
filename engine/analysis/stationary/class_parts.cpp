#include "engine/analysis/stationary/class_parts.hpp"

#include <numeric>

namespace sojourn {

std::vector<Reward> restricted(std::span<const Reward> rewards,
                               std::span<const StateIndex> states) {
  std::vector<Reward> parts;
  for (const Reward& reward : rewards) {
    Reward& part = parts.emplace_back();
    for (const StateIndex state : states) {
      part.values.push_back(reward.values[state]);
      if (!reward.uncertainties.empty()) part.uncertainties.push_back(reward.uncertainties[state]);
    }
  }
  return parts;
}

Enclosure conditional_distribution(const Enclosure& whole, std::size_t first) {
  if (whole.empty()) return {};
  const Communicator& communicator = whole.holders();
  const auto sum = [&](const std::vector<double>& values) {
    return communicator.sum(
        std::accumulate(values.begin() + static_cast<std::ptrdiff_t>(first), values.end(), 0.0L));
  };
  const long double mass = sum(whole.distribution);
  const long double mass_error = rounded_up(1) * sum(whole.errors) +
                                 mass * rounding_error<long double>(static_cast<double>(
                                            communicator.sum(whole.distribution.size() - first)));
  if (!(mass_error < mass / 2)) return {};
  Enclosure part{.communicator = whole.communicator};
  for (std::size_t state = first; state < whole.distribution.size(); ++state) {
    const long double share = whole.distribution[state] / mass;
    part.distribution.push_back(static_cast<double>(share));
    part.errors.push_back(
        bound_as_double((whole.errors[state] + share * mass_error) / (mass - mass_error) +
                        share * rounding_error(2)));
  }
  return part;
}

Probability probability_of(const Enclosure& probabilities, std::size_t group, bool is_alone) {
  const long double probability = probabilities.distribution[group];
  return {probability,
          probabilities.errors[group] + (is_alone ? 0 : probability * rounding_error(2))};
}

void add_class(const Enclosure& part, std::span<const StateIndex> states, Probability probability,
               Enclosure& whole) {
  for (std::size_t i = 0; i < states.size(); ++i) {
    whole.distribution[states[i]] = static_cast<double>(probability.value * part.distribution[i]);
    whole.errors[states[i]] =
        bound_as_double((probability.value + probability.error) * part.errors[i] +
                        probability.error * part.distribution[i]);
  }
}

void keep_telling(SolveSummary& kept, const SolveSummary& part) {
  if (!part.solved() || (kept.solved() && part.states > kept.states)) kept = part;
}

Solution solve_in_parts(const std::function<Solution(double tolerance)>& solve, const Goal& goal,
                        const SolveOptions& options, const Communicator& communicator) {
  Solution best = solve(goal.tolerance);
  double excess = goal.excess(best.enclosure);
  if (excess > 1 && best.summary.solved()) {
    // The classes' rewards partly cancel, so each part needs more digits.
    Solution finer = solve(std::max(goal.tolerance / excess / 100, 1e-15));
    const double finer_excess = goal.excess(finer.enclosure);
    if (finer_excess < excess) best = std::move(finer);
    excess = std::min(excess, finer_excess);
  }
  if (excess <= 1 || best.summary.outcome != Outcome::out_of_memory) {
    conclude_together(best.summary, excess <= 1, options, communicator);
  }
  return best;
}

}  // namespace sojourn
