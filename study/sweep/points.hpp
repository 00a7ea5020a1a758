#pragma once

#include <cstdint>
#include <vector>

#include "study/core/model.hpp"
#include "study/input/sweep_plan.hpp"

namespace sojourn {

/// The grid, whose last key changes fastest, or a Latin hypercube drawn from `seed`. A range gives
/// whole numbers to an integer parameter. Throws InputError.
std::vector<Point> points_of(const SweepPlan& plan, const ModelSource& source, std::uint64_t seed);

}  // namespace sojourn
