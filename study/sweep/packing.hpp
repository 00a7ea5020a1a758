// Results as bytes, for another rank of the same program. Views are left out, and so are the
// settings of a point, which every rank has.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "study/sweep/point_results.hpp"

namespace sojourn {

std::string pack(const Results& results);
Results unpack_results(std::string_view bytes);

std::string pack(const std::vector<PointResults>& points);
std::vector<PointResults> unpack_points(std::string_view bytes);

}  // namespace sojourn
