// Matrices in 100 digits, which share nothing with the engine.
#pragma once

#include <algorithm>
#include <boost/multiprecision/cpp_bin_float.hpp>
#include <utility>
#include <vector>

namespace sojourn::test::precise {

using Real = boost::multiprecision::cpp_bin_float_100;
using Indices = std::vector<std::size_t>;

class Matrix {
 public:
  Matrix(std::size_t rows, std::size_t columns, const Real& entry = 0)
      : rows_(rows), columns_(columns), entries_(rows * columns, entry) {}

  static Matrix identity(std::size_t size) {
    Matrix result(size, size);
    for (std::size_t i = 0; i < size; ++i) result(i, i) = 1;
    return result;
  }

  std::size_t size() const { return rows_; }
  Real& operator()(std::size_t i, std::size_t j) { return entries_[i * columns_ + j]; }
  const Real& operator()(std::size_t i, std::size_t j) const { return entries_[i * columns_ + j]; }

  Matrix part(const Indices& rows, const Indices& columns) const {
    Matrix result(rows.size(), columns.size());
    for (std::size_t i = 0; i < rows.size(); ++i) {
      for (std::size_t j = 0; j < columns.size(); ++j) result(i, j) = (*this)(rows[i], columns[j]);
    }
    return result;
  }

  Matrix row_sums() const { return *this * Matrix(columns_, 1, 1); }
  Real total() const { return (Matrix(1, rows_, 1) * row_sums())(0, 0); }

  friend Matrix operator*(Matrix a, const Real& factor) {
    for (Real& entry : a.entries_) entry *= factor;
    return a;
  }
  friend Matrix operator+(Matrix a, const Matrix& b) {
    for (std::size_t n = 0; n < a.entries_.size(); ++n) a.entries_[n] += b.entries_[n];
    return a;
  }
  friend Matrix operator-(const Matrix& a, const Matrix& b) { return a + b * -1; }
  friend Matrix operator*(const Matrix& a, const Matrix& b) {
    Matrix result(a.rows_, b.columns_);
    for (std::size_t n = 0; n < a.entries_.size(); ++n) {
      for (std::size_t j = 0; j < b.columns_; ++j) {
        result(n / a.columns_, j) += a.entries_[n] * b(n % a.columns_, j);
      }
    }
    return result;
  }

  /// Without pivoting, which none of these matrices needs.
  Matrix inverse() const {
    Matrix a = *this;
    for (std::size_t k = 0; k < rows_; ++k) {
      const Real pivot = std::exchange(a(k, k), 1);
      for (std::size_t j = 0; j < rows_; ++j) a(k, j) /= pivot;
      for (std::size_t i = 0; i < rows_; ++i) {
        if (i == k) continue;
        const Real factor = std::exchange(a(i, k), 0);
        for (std::size_t j = 0; j < rows_; ++j) a(i, j) -= factor * a(k, j);
      }
    }
    return a;
  }

  Matrix geometric_sum() const { return (identity(rows_) - *this).inverse(); }

  /// How often it must be halved for `exponential`.
  int halvings() const {
    Real largest = 1;
    for (const Real& entry : entries_) largest = std::max<Real>(largest, abs(entry));
    return 8 + ilogb(largest);
  }

  Matrix exponential(int halved) const {
    Matrix sum = identity(rows_);
    for (int term = 24; term > 0; --term) {
      sum = identity(rows_) + *this * sum * (ldexp(Real(1), -halved) / term);
    }
    return sum;
  }

 private:
  std::size_t rows_;
  std::size_t columns_;
  std::vector<Real> entries_;
};

/// A row; `generator` is irreducible.
inline Matrix distribution_of(const Matrix& generator) {
  Matrix first(1, generator.size());
  first(0, 0) = 1;
  const Matrix times = first * (Matrix(generator.size(), 1, 1) * first - generator).inverse();
  return times * (1 / times.total());
}

/// The least solution R of up + R local + R² down = 0, by cyclic reduction.
inline Matrix rate_matrix(const Matrix& up, const Matrix& local, Matrix down) {
  Matrix rise = up;
  Matrix middle = local * -1;
  Matrix first = middle;
  while (rise.total() > 1e-80 * up.total()) {
    const Matrix stay = middle.inverse();
    first = first - rise * stay * down;
    middle = middle - rise * stay * down - down * stay * rise;
    rise = rise * stay * rise;
    down = down * stay * down;
  }
  return up * first.inverse();
}

}  // namespace sojourn::test::precise
