#pragma once

#include <vector>

#include "models/polling/moments.hpp"

namespace sojourn::polling {

/// For each queue, a rough ratio of the probabilities of neighbouring counts in its tail.
std::vector<double> guess_decays(const System& system);

/// The mean cycle under 1-limited service while two queues, which may be the same, are never empty.
/// A queue that cannot keep up with such cycles is served in each too.
double saturated_cycle(const Moments& moments, std::size_t saturated, std::size_t second);

}  // namespace sojourn::polling
