#pragma once

#include <vector>

#include "engine/solve_options.hpp"

namespace sojourn {

/// For a stable quasi-birth-death chain whose phase moves by `stay` (its diagonal is ignored) on a
/// level and by `up` on the way up, and which steps down at one rate in every phase: the rates at
/// which it leaves a level upwards, by the phase in which it leaves (row) and first returns. That
/// is `up` G, or `down_rate` R. Uses logarithmic reduction (Latouche and Ramaswami) with every
/// pivot formed as a sum, so that it keeps its digits at any load. Throws OutOfTime.
std::vector<std::vector<double>> excursion_rates(const std::vector<std::vector<double>>& stay,
                                                 const std::vector<std::vector<double>>& up,
                                                 double down_rate, const SolveOptions& options);

}  // namespace sojourn
