// The continuous-time chain of a system whose durations are all of phase type.
#pragma once

#include "engine/analysis/truncation/truncated_model.hpp"
#include "models/polling/system.hpp"

namespace sojourn::polling {

/// A deterministic time of 0 counts as one of phase type.
bool has_phase_type_chain(const System& system);

/// Its measures are the mean waits.
TruncatedModel phase_type_chains(const System& system);

/// For export. Throws LimitError.
EventModel describe_system(const System& system, const SolveOptions& options);

}  // namespace sojourn::polling
