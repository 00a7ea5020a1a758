#pragma once

#include "engine/analysis/truncation/search.hpp"
#include "models/polling/system.hpp"

namespace sojourn::polling {

/// The chains embedded at the polls, for durations of any distribution. Their measures are the mean
/// waits. Each solve notes its work in `summary`. All three arguments must outlive the result.
TruncatedChains embedded_chains(const System& system, const SolveOptions& options);

}  // namespace sojourn::polling
