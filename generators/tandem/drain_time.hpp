// Later packets never delay an earlier one, so a packet's delay is the time that the path takes to
// drain, without further arrivals, from the state just after it has joined.
#pragma once

#include "engine/analysis/solution.hpp"
#include "generators/tails/distribution.hpp"
#include "generators/tandem/path_model.hpp"

#include "engine/chain/state_space.hpp"

namespace sojourn::tandem {

/// A path's chain and its distribution, in one process.
struct SolvedPath {
  const PathModel& model;
  const StateSpace& space;
  const Solution& solution;
  /// The factor on the errors for the roundings in the rates that the solver has not allowed for.
  double inflation;
};

/// The percentile of that time, for arrivals that see this distribution of the chain. A packet that
/// the truncation would drop is let in. The bound covers the distribution's errors, the relative
/// error `weight_error` of the arrivals' weights, and a further error of `truncation_error` in the
/// distribution. Throws LimitError.
BoundedValue drain_percentile(const SolvedPath& path, double level, double weight_error,
                              double truncation_error, const SolveOptions& options);

/// The tail of that time up to `horizon`, with the same errors covered.
Tail drain_tail(const SolvedPath& path, double horizon, double weight_error,
                double truncation_error, const SolveOptions& options);

}  // namespace sojourn::tandem
