#pragma once

#include <cstdint>
#include <vector>

#include "study/point.hpp"
#include "study/sweep/plan.hpp"

namespace sojourn {

/// The grid, whose last key changes fastest, or a Latin hypercube drawn from `seed`. A range gives
/// whole numbers where the document's model wants them. Throws InputError.
std::vector<Point> points_of(const SweepPlan& plan, const Node& document, std::uint64_t seed);

}  // namespace sojourn
