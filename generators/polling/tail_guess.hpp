#pragma once

#include <vector>

#include "models/polling/system.hpp"

namespace sojourn::polling {

/// For each queue, a rough ratio of the chances of neighbouring counts in its tail.
std::vector<double> guess_decays(const System& system);

/// As CappedChains has them.
std::vector<double> rare_backlogs(const System& system);

}  // namespace sojourn::polling
