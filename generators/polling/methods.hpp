// The methods among which `exact` chooses where it has no closed form.
#pragma once

#include <vector>

#include "engine/analysis/truncation/search.hpp"
#include "engine/analysis/truncation/truncated_model.hpp"
#include "engine/core/solve_summary.hpp"
#include "models/polling/system.hpp"

namespace sojourn::polling {

/// The moment equations close under exhaustive and gated service, if packets or batches arrive by
/// Poisson processes.
bool has_moment_equations(const System& system);

/// The mean waits, with proved bounds. Throws LimitError.
std::vector<BoundedValue> waits_by_moments(const System& system, const SolveOptions& options);

/// The continuous-time chain needs all durations to be of phase type, as a fixed time of 0 is.
bool has_phase_type_chain(const System& system);

/// The measures of that chain are the mean waits.
TruncatedModel phase_type_chains(const System& system);

/// For export. Throws LimitError.
EventModel describe_system(const System& system, const SolveOptions& options);

/// The chains embedded at the polls, for durations of any distribution. Their measures are the mean
/// waits. Each solve notes its work in `summary`. All three arguments must outlive the result.
TruncatedChains embedded_chains(const System& system, const SolveOptions& options);

}  // namespace sojourn::polling
