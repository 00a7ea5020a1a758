// The small matrices of arrival processes and durations.
#pragma once

#include <cstddef>
#include <vector>

#include "engine/dense/row_matrix.hpp"
#include "models/parameter_error.hpp"

namespace sojourn::traffic {

using Matrix = RowMatrix;

/// The matrices are dense, which sets a limit to their size.
inline constexpr std::size_t max_phases = 1000;

/// Numbers that should add up to 0 or 1 may miss by this share, for they were typed in decimals.
inline constexpr double sum_tolerance = 1e-9;

Matrix zero_matrix(std::size_t size);

/// The sum of a row without its diagonal entry.
double sum_beside_diagonal(const Matrix& matrix, std::size_t row);

/// `path` with one more step.
ParameterPath below(ParameterPath path, std::string step);
ParameterPath below(ParameterPath path, std::size_t position);

enum class Diagonal { rate, minus_total_rate };

/// Throws unless the matrix has `size` rows and columns, and entries of the right signs.
void check_rate_matrix(const Matrix& matrix, std::size_t size, Diagonal diagonal,
                       const ParameterPath& path);

/// Adds to `marked` every phase from which positive entries lead to a marked one.
void mark_ancestors(const Matrix& rates, std::vector<bool>& marked);

}  // namespace sojourn::traffic
