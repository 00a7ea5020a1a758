// The search for truncation levels whose error meets the tolerance. docs/truncation.md bounds that
// error.
#pragma once

#include <cstddef>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "engine/analysis/cost.hpp"
#include "engine/analysis/solution.hpp"

namespace sojourn {

/// The most packets that each queue may hold.
using TruncationLevels = std::vector<std::size_t>;

/// The factor on the effect of a packet where a step of its argument is unproved. Without it, true
/// errors come near that bound.
inline constexpr double margin_of_an_estimate = 2;

/// A proved bound may always take so many seconds more than an estimated one, in the forecast.
inline constexpr double worth_of_a_proof = 3;

/// For a summary, such as "truncated at 40, 12 packets".
std::string describe_levels(const TruncationLevels& levels);

struct TruncatedMeans {
  /// Positive means of the truncated chain. Their bounds cover the solver alone, but their kind is
  /// that of the whole bound.
  std::vector<BoundedValue> measures;
  /// For each queue and then each measure, how far that queue's truncation level can move that
  /// mean. They need hold only for a measure whose errors add up to less than its value.
  std::vector<std::vector<double>> truncation_errors;
  /// How far all the truncation levels can move any probability.
  double probability_error = std::numeric_limits<double>::infinity();
};

/// The chain whose iterate a checkpoint holds.
struct SavedChain {
  double states = 0;
  /// Its truncation levels, if they lie near the given ones.
  std::function<std::optional<TruncationLevels>(const TruncationLevels& near)> find_levels;
};

/// The logarithm of a guess of the relative error at a truncation level. It takes levels that are
/// too large to be built, and never rises from where it is below 5%.
using ErrorGuess = std::function<double(double level)>;

/// The errors of M/M/1 queues whose distributions fall by these factors. Solves correct a factor,
/// but one that is far too near to 1 gets a chain refused.
std::vector<ErrorGuess> geometric_tails(const std::vector<double>& decays);

// These say about how far the bounds lie above the true errors, as measured on the examples.
inline constexpr double looseness_of_a_proof = 300;
inline constexpr double looseness_of_an_estimate = 4;

/// A family of finite chains that approach an unlimited one as their truncation levels grow.
struct TruncatedChains {
  /// One for each level.
  std::vector<ErrorGuess> guesses;
  /// The cost of one solve. It takes levels that are too large to be built.
  std::function<Cost(const TruncationLevels& levels)> cost;
  /// Gives the solve with each bound, and notes its method, states and iterations in the summary.
  /// The tolerance is relative to each measure. A first bound may be left out if it cannot be had.
  /// It may throw LimitError.
  std::function<std::vector<TruncatedMeans>(const TruncationLevels& levels, double tolerance,
                                            SolveSummary& summary)>
      solve;
  /// For each bound, about how far it lies above the guesses. A proved bound comes first.
  std::vector<double> loosenesses{looseness_of_an_estimate};
  /// What is right about the guesses. Pilot solves have to find the rest.
  enum class Known { nothing, shape, shape_and_size } known = Known::nothing;
  std::optional<SavedChain> saved;
};

/// The means with bounds that cover the truncation too. One that it may move by all its value is
/// unknown.
std::vector<BoundedValue> with_all_errors(const TruncatedMeans& solved);

/// The cost at the levels that the guesses call for.
Cost forecast_cost(const TruncatedChains& chains, const SolveOptions& options);

/// Throws LimitError, without building a chain, if even a hopeful forecast is beyond the limits.
void check_forecast(const TruncatedChains& chains, const SolveOptions& options);

/// Raises the levels until every measure meets the tolerance, a limit is met, or that no longer
/// helps. The result has no rewards if no solve has ended.
Solution solve_truncated(const TruncatedChains& chains, const SolveOptions& options);

/// The least whole level from `low` on that passes a test which all larger ones pass too.
double least_level_with(double low, const std::function<bool(double)>& passes);

}  // namespace sojourn
