#pragma once

#include <cstddef>

#include "engine/chain/event_model.hpp"
#include "engine/core/solve_options.hpp"
#include "generators/tails/distribution.hpp"
#include "models/method_result.hpp"
#include "models/tandem/path.hpp"

namespace sojourn::tandem {

/// The method `exact`. A measure whose chain is out of reach has no value, and says what it needs.
MethodResult exact_measures(const Path& path, const SolveOptions& options);

/// The tail of the delay along a path that has a service rate.
Distributions exact_distributions(const Path& path, double time_budget,
                                  const SolveOptions& options);

/// The chain of the first `queues` queues, at the service rate or else at the exact bandwidth. It
/// is truncated so that no mean moves by more than half the tolerance, which is proved by solving
/// it. Throws LimitError if that is out of reach.
EventModel describe_path(const Path& path, std::size_t queues, const SolveOptions& options);

}  // namespace sojourn::tandem
