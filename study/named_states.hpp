// What is different for a chain whose states have names.
#pragma once

#include <string>

#include "engine/analysis/solution.hpp"
#include "engine/chain/chain.hpp"

namespace sojourn {

/// Throws InputError, with the nearest name, if there is no such state.
StateIndex state_named(const Chain& chain, const std::string& name);

/// To ask of every state, so that `probability_of` meets the tolerance `wanted`.
inline double tolerance_for_states(double wanted) { return 0.99 * wanted / (1 + wanted); }

/// Of a solve that was asked to hold every state to `tolerance`.
BoundedValue probability_of(std::size_t state, const Solution& result, double tolerance);

}  // namespace sojourn
