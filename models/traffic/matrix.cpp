#include "models/traffic/matrix.hpp"

#include <fmt/core.h>

namespace sojourn::traffic {

Matrix zero_matrix(std::size_t size) { return {size, std::vector<double>(size)}; }

double sum_beside_diagonal(const Matrix& matrix, std::size_t row) {
  long double sum = 0;
  for (std::size_t j = 0; j < matrix.size(); ++j) sum += j == row ? 0 : matrix[row][j];
  return static_cast<double>(sum);
}

ParameterPath below(ParameterPath path, std::string step) {
  path.push_back(std::move(step));
  return path;
}

ParameterPath below(ParameterPath path, std::size_t position) {
  return below(std::move(path), std::to_string(position));
}

void check_rate_matrix(const Matrix& matrix, std::size_t size, Diagonal diagonal,
                       const ParameterPath& path) {
  if (size < 1 || size > max_phases) {
    throw ParameterError(
        path, fmt::format("must have from 1 to {} phases, but has {}", max_phases, size));
  }
  if (matrix.size() != size) {
    throw ParameterError(path, fmt::format("must have {} rows, one for each phase, but has {}",
                                           size, matrix.size()));
  }
  for (std::size_t i = 0; i < size; ++i) {
    const ParameterPath row = below(path, i);
    if (matrix[i].size() != size) {
      throw ParameterError(row, fmt::format("must have {} entries, one for each phase, but has {}",
                                            size, matrix[i].size()));
    }
    for (std::size_t j = 0; j < size; ++j) {
      const double entry = matrix[i][j];
      if (i != j || diagonal == Diagonal::rate) {
        if (entry != 0) check_rate_or_zero(entry, below(row, j));
      } else if (entry < 0) {
        check_positive_rate(-entry, below(row, j));
      } else {
        throw ParameterError(
            below(row, j),
            fmt::format("is on the diagonal and must be negative, but is {}", entry));
      }
    }
  }
}

void mark_ancestors(const Matrix& rates, std::vector<bool>& marked) {
  std::vector<std::size_t> pending;
  for (std::size_t i = 0; i < rates.size(); ++i) {
    if (marked[i]) pending.push_back(i);
  }
  while (!pending.empty()) {
    const std::size_t target = pending.back();
    pending.pop_back();
    for (std::size_t i = 0; i < rates.size(); ++i) {
      if (marked[i] || rates[i][target] <= 0) continue;
      marked[i] = true;
      pending.push_back(i);
    }
  }
}

}  // namespace sojourn::traffic
