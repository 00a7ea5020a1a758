#pragma once

#include <span>
#include <vector>

#include "engine/phase_level/chain.hpp"

namespace sojourn::phase_level {

/// A phase process whose phases are lumps of those of a finer one.
struct Lumping {
  PhaseProcess coarse;
  /// The fine phases, lump by lump.
  std::vector<StateIndex> members;
  std::vector<std::size_t> member_starts;
  /// Each fine phase's share of the probability of its lump.
  std::vector<double> shares;
  /// The number of directions in which the fine phases move about equally fast.
  double directions = 1;

  std::span<const StateIndex> members_of(std::size_t lump) const {
    return {members.data() + member_starts[lump], members.data() + member_starts[lump + 1]};
  }

  /// Each lump's mean of `value_of(fine phase)`.
  template <class ValueOf>
  std::vector<double> average(const ValueOf& value_of) const {
    std::vector<double> means(coarse.size());
    for (std::size_t lump = 0; lump < means.size(); ++lump) {
      for (const StateIndex phase : members_of(lump))
        means[lump] += shares[phase] * value_of(phase);
    }
    return means;
  }
};

/// Lumps the phases again and again, until no more than `few` are left. Each step halves the
/// lattice in the directions in which the phases move fastest, for relaxation smooths errors only
/// along those.
std::vector<Lumping> lump_repeatedly(const PhaseProcess& phases, std::size_t few);

/// How fast the slowest coordinate of the lattice forgets its past.
double slowest_relaxation_rate(const PhaseProcess& phases);

}  // namespace sojourn::phase_level
