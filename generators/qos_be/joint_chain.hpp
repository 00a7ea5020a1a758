// The network's chains state by state, for export. A state counts the calls of each class and the
// packets at each link. Each queue is truncated where that moves no measure by more than half the
// tolerance, and the rewards are named after the measures, as in `be_number_l1`.
#pragma once

#include <cstddef>

#include "engine/chain/event_model.hpp"
#include "engine/core/solve_options.hpp"
#include "models/qos_be/network.hpp"

namespace sojourn::qos_be {

/// The chain of all calls and all links' packets. Throws LimitError if it is too large, and
/// InputError for an unstable link.
EventModel joint_chain(const Network& network, const SolveOptions& options);

/// The chain of one link's packets and of the calls that can affect them. Throws likewise.
EventModel chain_of_link(const Network& network, std::size_t link, const SolveOptions& options);

}  // namespace sojourn::qos_be
