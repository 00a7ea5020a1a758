// Results as bytes, for another rank of the same program. Views are left out, and so are the
// settings of a point, which every rank has.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "study/core/results.hpp"

namespace sojourn {

std::string pack(const std::vector<PointResults>& points);
std::vector<PointResults> unpack(std::string_view bytes);

}  // namespace sojourn
