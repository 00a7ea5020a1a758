#pragma once

#include <vector>

namespace sojourn {

/// A small matrix of parameters, row by row. Arithmetic on whole matrices uses DenseMatrix. This
/// type reaches over 100 source files that have no Eigen, whose header would add 0.9 s to compiling
/// each.
using RowMatrix = std::vector<std::vector<double>>;

}  // namespace sojourn
