// Solves a family of truncated chains with the solvers for sparse chains.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "engine/analysis/truncation/search.hpp"
#include "engine/chain/state_space.hpp"

namespace sojourn {

/// By Poisson's equation, a mean errs by the rate of each refused arrival times its whole effect in
/// the unlimited chain. This bounds that effect on one function F of the state.
struct RefusalBound {
  BoundKind kind = BoundKind::estimated;
  /// For each queue: the rate of its refusals in a state, times the bound. The clock is left out.
  std::vector<EventModel::Function> rewards;
  /// Each measure is at most its weight times F, and 1 is at most `time_weight` times F.
  std::vector<double> measure_weights;
  double time_weight = 1;
};

/// The chains have the same variables and rewards, whatever their truncation levels. The first
/// variables are the queues' contents.
struct TruncatedModel {
  /// For `geometric_tails`.
  std::vector<double> decays;
  /// About how many states there are, and how many moves leave each. It takes any truncation
  /// levels.
  std::function<double(const TruncationLevels& levels)> states;
  double moves_per_state = 0;
  std::function<EventModel(const TruncationLevels& levels)> chain;
  /// The proved bound if there is one, and then the estimated one. It may throw LimitError. The
  /// family must outlive the result.
  std::function<std::vector<RefusalBound>(const TruncationLevels& levels,
                                          const SolveOptions& options)>
      refusals;
  /// Whether a proved bound may come.
  bool has_proof = false;
};

/// For `solve_truncated`, through a ModelSolver. The options must outlive the result.
TruncatedChains with_sparse_solver(TruncatedModel family, const SolveOptions& options);

/// Throws LimitError if the means break a known identity.
using CheckOfMeans = std::function<void(std::span<const BoundedValue> means)>;

/// For export: the chain at truncation levels that meet the tolerance, with a note that says so.
/// Throws LimitError if there are none within the limits.
EventModel truncate_for_export(const TruncatedModel& family, const SolveOptions& options,
                               const CheckOfMeans& check = {});

}  // namespace sojourn
