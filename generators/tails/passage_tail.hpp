// The tail of the time that a chain takes to reach its targets.
#pragma once

#include "engine/analysis/transient/passage_time.hpp"
#include "generators/tails/distribution.hpp"

namespace sojourn {

/// At evenly spaced round times from 0 to about `horizon`. Only the start and the targets of the
/// request are used. The bounds are proved. Throws LimitError.
Tail passage_tail(const SparseGenerator& generator, const PassageRequest& passage, double horizon,
                  SolveOptions options);

}  // namespace sojourn
