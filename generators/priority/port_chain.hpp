// The port as a Markov chain of waiting counts, arrival phases and the service in progress.
#pragma once

#include "engine/analysis/truncation/truncated_model.hpp"
#include "models/priority/port.hpp"

namespace sojourn::priority {

/// Whether no service is deterministic.
bool has_chain(const Port& port);

/// For a port that has a chain. Its measures are `wait_mean` of each class, then `number_mean`.
TruncatedModel chains_of(const Port& port);

}  // namespace sojourn::priority
