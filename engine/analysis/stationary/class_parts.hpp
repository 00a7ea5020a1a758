// Puts the distribution of a reducible chain together from those of its closed classes and their
// probabilities.
#pragma once

#include <functional>

#include "engine/analysis/stationary/irreducible.hpp"

namespace sojourn {

// The shares of the tolerance.
inline constexpr double share_of_the_probabilities = 0.25;
constexpr double share_of_a_class(bool is_alone) { return is_alone ? 0.99 : 0.4; }

std::vector<Reward> restricted(std::span<const Reward> rewards, std::span<const StateIndex> states);

/// The distribution of the states from `first` on, given that the chain is in one of them.
Enclosure conditional_distribution(const Enclosure& whole, std::size_t first);

struct Probability {
  long double value;
  /// It covers the rounding of a product with the value.
  long double error;
};

Probability probability_of(const Enclosure& probabilities, std::size_t group, bool is_alone);

/// Enters the distribution of a class, weighted by its probability, at its `states`.
void add_class(const Enclosure& part, std::span<const StateIndex> states, Probability probability,
               Enclosure& whole);

/// Keeps the summary of the largest part, or of one that failed.
void keep_telling(SolveSummary& kept, const SolveSummary& part);

/// `solve` works out all parts to the tolerance that it is given.
Solution solve_in_parts(const std::function<Solution(double tolerance)>& solve, const Goal& goal,
                        const SolveOptions& options, const Communicator& communicator);

}  // namespace sojourn
