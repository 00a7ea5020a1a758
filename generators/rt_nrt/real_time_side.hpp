#pragma once

#include <vector>

#include "engine/analysis/solution.hpp"
#include "generators/rt_nrt/call_phases.hpp"

namespace sojourn::rt_nrt {

/// A process of calls, as the transfers see it.
struct RealTimeSide {
  /// Its `log_distribution` is empty until `solve` has found all of it, which `has_distribution`
  /// tells.
  PhaseProcess phases;
  /// In each own phase.
  std::vector<double> used_channels;
  bool has_distribution = false;

  /// It is distributed evenly over the ranks of the context, which then make every call together.
  explicit RealTimeSide(const CallPhases& calls, const Context& context = {});
  RealTimeSide(SparseGenerator generator, Lattice lattice, std::vector<double> used);

  /// Gives the rewards' means to `tolerance`. Throws LimitError at a limit on time or memory.
  Solution solve(std::vector<Reward> rewards, double tolerance, const SolveOptions& options);

  /// The calls must be those that this was made from.
  Reward reward(const CallPhases& calls, const EventModel::Function& earned_in) const;
};

/// Throws LimitError if the calls' chain is too large to be solved. Returns the bytes that a
/// rank keeps of it.
double check_cost_of_calls(const Cell& cell, const SolveOptions& options);

}  // namespace sojourn::rt_nrt
