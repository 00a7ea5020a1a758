// Truncation with a cap for each queue: the search for caps whose error meets the tolerance.
// docs/truncation.md bounds that error.
#pragma once

#include <cstddef>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "engine/analysis/cost.hpp"

namespace sojourn {

/// The most packets that each queue may hold.
using Caps = std::vector<std::size_t>;

/// The factor on the effect of a packet where a step of its argument is unproved. Without it, true
/// errors come near that bound.
inline constexpr double margin_of_an_estimate = 2;

/// A proved bound may always take so many seconds more than an estimated one, in the forecast.
inline constexpr double worth_of_a_proof = 3;

/// For a summary, such as "caps of 40, 12 packets".
std::string describe_caps(const Caps& caps);

struct CappedSolve {
  /// Positive means of the capped chain. Their bounds cover the solver alone, but their kind is
  /// that of the whole bound.
  std::vector<BoundedValue> measures;
  /// For each queue and then each measure, how far that queue's cap can move that mean. They need
  /// hold only for a measure whose errors add up to less than its value.
  std::vector<std::vector<double>> cap_errors;
  /// How far all the caps can move any probability.
  double probability_error = std::numeric_limits<double>::infinity();
};

/// The chain whose iterate a checkpoint holds.
struct SavedChain {
  double states = 0;
  /// Its caps, if they lie near the given ones.
  std::function<std::optional<Caps>(const Caps& near)> find_caps;
};

/// A family of finite chains that approach an unlimited one as their caps grow.
struct CappedChains {
  /// For each queue, a guess of the factor by which one more place lowers its error. Solves correct
  /// it, but one that is far too near to 1 gets a chain refused.
  std::vector<double> decays;
  /// Of one solve. It takes caps too large to be built.
  std::function<Cost(const Caps& caps)> cost;
  /// The tolerance is relative to each measure. It gives the solve with a proved bound if there is
  /// one, and then with an estimated bound. It may throw LimitError.
  std::function<std::vector<CappedSolve>(const Caps& caps, double tolerance)> solve;
  /// Whether a proved bound may come.
  bool has_proof = false;
  std::optional<SavedChain> saved;
};

/// What has been reached. It is empty until a solve has ended.
struct Uncapped {
  /// With bounds that cover the caps too. One that they may move by all its value is unknown.
  std::vector<BoundedValue> measures;
  Caps caps;
  /// As in CappedSolve.
  double probability_error = std::numeric_limits<double>::infinity();
};

Uncapped with_all_errors(const CappedSolve& solved, const Caps& caps);

/// The cost at the caps that the guesses call for.
Cost forecast_cost(const CappedChains& chains, const SolveOptions& options);

/// Raises the caps until every measure meets the tolerance, or that no longer helps. Throws
/// LimitError, and leaves in `reached` what it had.
void solve_capped(const CappedChains& chains, const SolveOptions& options, Uncapped& reached);

}  // namespace sojourn
