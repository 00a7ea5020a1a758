// Finds the truncation levels of the chain whose iterate a checkpoint holds. The file tells only
// its number of states and its fingerprint, and another tolerance or release chooses other
// truncation levels.
#pragma once

#include <optional>

#include "engine/analysis/truncation/search.hpp"
#include "engine/chain/event_model.hpp"

namespace sojourn {

using ModelAt = std::function<EventModel(const TruncationLevels& levels)>;
/// Lists the levels near some others at which the chain has so many states, the nearest first.
using Candidates =
    std::function<std::vector<TruncationLevels>(const TruncationLevels& near, std::size_t states)>;

/// For a model whose first variables are its queues. `states` forecasts their number. The options
/// must outlive the result.
Candidates candidates_in_a_box(ModelAt model_at,
                               std::function<double(const TruncationLevels&)> states,
                               const SolveOptions& options);

/// Empty unless the options' checkpoint holds an iterate that is still unused. Without `model_at`,
/// the first candidate is taken whatever its fingerprint. The options must outlive the result.
std::optional<SavedChain> saved_chain_of(ModelAt model_at, Candidates candidates,
                                         const SolveOptions& options);

}  // namespace sojourn
