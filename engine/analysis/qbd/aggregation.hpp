#pragma once

#include <span>
#include <vector>

#include "engine/analysis/qbd/colouring.hpp"

namespace sojourn::qbd {

/// A phase process whose phases are aggregates of those of a finer one. An aggregate may have
/// members on several ranks, of which all but one hold it as a ghost.
struct Aggregation {
  PhaseProcess coarse;
  Colouring colouring;
  /// The own fine phases, aggregate by aggregate.
  std::vector<StateIndex> members;
  std::vector<std::size_t> member_starts;
  /// Each fine phase's share of the probability of its aggregate.
  std::vector<double> shares;
  /// The number of directions in which the fine phases move about equally fast.
  double directions = 1;

  std::span<const StateIndex> members_of(std::size_t aggregate) const {
    return {members.data() + member_starts[aggregate],
            members.data() + member_starts[aggregate + 1]};
  }

  /// Each own aggregate's mean of `value_of(fine phase)`. All ranks call it together.
  template <class ValueOf>
  std::vector<double> average(const ValueOf& value_of) const {
    std::vector<double> means(coarse.held());
    for (std::size_t aggregate = 0; aggregate < means.size(); ++aggregate) {
      for (const StateIndex phase : members_of(aggregate))
        means[aggregate] += shares[phase] * value_of(phase);
    }
    if (coarse.is_distributed())
      coarse.halo()->add_back(means.data(), means.data() + coarse.size(), 1);
    means.resize(coarse.size());
    return means;
  }
};

/// The grids of a multigrid cycle, but for the finest phases themselves.
struct Hierarchy {
  /// This is the colouring of the finest phases.
  Colouring colouring;
  std::vector<Aggregation> aggregations;
};

/// Aggregates the phases again and again, until no more than `few` are left. Each step halves the
/// lattice in the directions in which the phases move fastest, for relaxation smooths errors only
/// along those. The aggregates do not depend on the ranks, and the root owns the last few.
Hierarchy aggregate_repeatedly(const PhaseProcess& phases, std::size_t few);

}  // namespace sojourn::qbd
