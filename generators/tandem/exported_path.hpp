#pragma once

#include <cstddef>

#include "engine/chain/state_space.hpp"
#include "engine/core/solve_options.hpp"
#include "models/tandem/path.hpp"

namespace sojourn::tandem {

/// The chain of the first `queues` queues, at the service rate or else at the exact bandwidth. It
/// is truncated so that no mean moves by more than half the tolerance, which is proved by solving
/// it. Throws LimitError if that is out of reach.
EventModel describe_path(const Path& path, std::size_t queues, const SolveOptions& options);

}  // namespace sojourn::tandem
