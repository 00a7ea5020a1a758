// Puts the law of a reducible chain together from those of its closed classes and their chances.
#pragma once

#include <functional>

#include "engine/stationary/irreducible.hpp"

namespace sojourn::stationary {

// The shares of the tolerance.
inline constexpr double share_of_the_chances = 0.25;
constexpr double share_of_a_class(bool is_alone) { return is_alone ? 0.99 : 0.4; }

std::vector<Reward> restricted(std::span<const Reward> rewards, std::span<const StateIndex> states);

/// The law of the states from `first` on, given that the chain is in one of them.
Enclosure conditional_law(const Enclosure& whole, std::size_t first);

struct Chance {
  long double value;
  /// It covers the rounding of a product with the value.
  long double error;
};

Chance chance_of(const Enclosure& chances, std::size_t group, bool is_alone);

/// Enters the law of a class, weighted by its chance, at its `states`.
void add_class(const Enclosure& part, std::span<const StateIndex> states, Chance chance,
               Enclosure& whole);

/// Keeps the summary of the largest part, or of one that failed.
void keep_telling(SolveSummary& kept, const SolveSummary& part);

/// `solve` works out all parts to the tolerance that it is given.
Solution solve_in_parts(const std::function<Solution(double tolerance)>& solve, const Goal& goal,
                        const SolveOptions& options, const Communicator& communicator);

}  // namespace sojourn::stationary
