#pragma once

#include <span>
#include <vector>

#include "engine/chain/distribution.hpp"
#include "engine/chain/sparse_generator.hpp"

namespace sojourn::transient {

/// Throws InputError unless these are states of a chain of that size, with positive weights.
void check_start(std::span<const StateWeight> start, std::size_t states);

std::vector<StateIndex> states_of(std::span<const StateWeight> start);

/// Marks the states that can be reached from `sources`, themselves included. No path continues
/// from a state that `stops` marks; it may be empty.
std::vector<bool> reachable_from(const SparseGenerator& generator,
                                 std::span<const StateIndex> sources,
                                 const std::vector<bool>& stops = {});

/// The chain of `states` states whose first are `kept`, with each transition's target replaced by
/// its entry in `new_index`. Any further states are absorbing.
SparseGenerator renumbered(const SparseGenerator& generator, std::span<const StateIndex> kept,
                           std::span<const StateIndex> new_index, std::size_t states);

}  // namespace sojourn::transient
