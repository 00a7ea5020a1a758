#pragma once

#include <vector>

namespace sojourn {

/// A small matrix of parameters, row by row. Arithmetic on whole matrices uses DenseMatrix instead.
/// This type reaches some sixty source files, and Eigen's header would add 0.9 s to compiling each.
using RowMatrix = std::vector<std::vector<double>>;

}  // namespace sojourn
