#pragma once

#include "engine/chain/request.hpp"
#include "tests/support/draws.hpp"

namespace sojourn::test {

enum class Kind { stiff, reducible, periodic, nearly_split };

inline SparseGenerator draw_chain(Draws& draws, Kind kind) {
  const StateIndex groups = 2 + draws.below(3);
  const StateIndex states = groups * (1 + draws.below(draws.below(8) == 0 ? 40 : 10));
  const double spread = kind == Kind::stiff ? 1 + draws.below(12) : draws.below(3);
  if (kind == Kind::reducible) return draws.chain(states, -3 * spread, 3 * spread);

  // A state's group is its number modulo `groups`. The first jump keeps the chain irreducible.
  std::vector<std::vector<Transition>> rows(states);
  const double coupling = draws.decades(-25, -3);
  const auto member_of = [&](StateIndex group) {
    return group % groups + groups * draws.below(states / groups);
  };
  for (StateIndex state = 0; state < states; ++state) {
    const auto add = [&](StateIndex target, double scale) {
      rows[state].push_back({target % states, scale * draws.decades(-spread, spread)});
    };
    add(state + 1, kind == Kind::nearly_split ? coupling : 1);
    if (kind == Kind::nearly_split) add(state + groups, 1);
    for (StateIndex left = draws.below(3); left > 0; --left) {
      const StateIndex step = kind == Kind::periodic ? 1 : 0;
      add(kind == Kind::stiff ? draws.below(states) : member_of(state + step), 1);
    }
  }
  return SparseGenerator::assemble(states, [&](StateIndex i, auto& out) { out = rows[i]; });
}

/// A label of one state, which may be very rare, and a reward that spans many decades.
inline DistributionRequest draw_request(Draws& draws, StateIndex states) {
  DistributionRequest request{.start = {{draws.below(states), 1}},
                              .rewards = {{std::vector<double>(states)}, {}},
                              .every_state = draws.below(3) == 0};
  if (draws.below(4) == 0) request.start.push_back({draws.below(states), draws.decades(-9, 2)});
  request.rewards[0].values[draws.below(states)] = 1;
  for (StateIndex i = 0; i < states; ++i) request.rewards[1].values.push_back(draws.decades(-6, 6));
  return request;
}

}  // namespace sojourn::test
