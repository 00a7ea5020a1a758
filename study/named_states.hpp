// What is different for a chain whose states have names.
#pragma once

#include <optional>
#include <string>

#include "engine/io/stored_chain.hpp"

namespace sojourn {

/// Throws InputError, with the nearest name, if there is no such state.
StateIndex state_named(const StoredChain& chain, const std::string& name);

/// Empty, or the warning that the answer depends on a start which nobody chose.
std::optional<std::string> warning_of_start(const StoredChain& chain, bool is_at_a_time,
                                            const LawResult& result);

/// To ask of every state, so that `probability_of` meets the tolerance `wanted`.
inline double tolerance_for_states(double wanted) { return 0.99 * wanted / (1 + wanted); }

/// Of a solve that was asked to hold every state to `tolerance`.
BoundedValue probability_of(std::size_t state, const LawResult& result, double tolerance);

}  // namespace sojourn
