#pragma once

#include <vector>

#include "engine/linear/sparse_operator.hpp"

namespace sojourn {

/// A partition of the states into small groups.
struct Aggregates {
  std::vector<StateIndex> group_of;
  std::vector<StateIndex> members;
  std::vector<StateIndex> member_starts;
  /// No group spans two parts of the states. This has each part's first group, and then their end.
  std::vector<std::size_t> first_groups;

  std::size_t size() const { return member_starts.size() - 1; }
  std::span<const StateIndex> members_of(std::size_t group) const {
    return {members.data() + member_starts[group], members.data() + member_starts[group + 1]};
  }
};

/// Pairs states, and then pairs of pairs, along the strongest flows under `distribution` (after
/// Notay, "An aggregation-based algebraic multigrid method"). A weak flow never joins two groups,
/// for no sweep could then settle how they share their mass.
Aggregates aggregate(const SparseOperator& flows, const Vector& distribution);

/// The chain of the groups, within which the states have the given `shares` of the mass.
SparseGenerator aggregated_chain(const SparseGenerator& chain, const Aggregates& aggregates,
                                 const Vector& shares);

}  // namespace sojourn
