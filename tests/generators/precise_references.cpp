#include "tests/generators/precise_references.hpp"

#include <boost/multiprecision/cpp_bin_float.hpp>

namespace sojourn::test {
namespace {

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
Matrix law_of(const Matrix& generator) {
  Matrix first(1, generator.size());
  first(0, 0) = 1;
  const Matrix times = first * (Matrix(generator.size(), 1, 1) * first - generator).inverse();
  return times * (1 / times.total());
}

long double rounded(const Real& x) { return x.convert_to<long double>(); }

/// Fills in the input rates.
Matrix generator_of(const multiplexer::Link& link, std::vector<Real>& rates) {
  std::size_t size = 1;
  for (const multiplexer::Source& source : link.sources) size *= source.count + 1;
  Matrix generator(size, size);
  rates.resize(size);
  for (std::size_t x = 0; x < size; ++x) {
    std::size_t stride = 1;
    for (const multiplexer::Source& source : link.sources) {
      const std::size_t on = x / stride % (source.count + 1);
      const Real off_rate = 1 / Real(source.mean_burst);
      const Real on_rate = off_rate * source.utilization / (1 - Real(source.utilization));
      if (on > 0) generator(x, x - stride) = on * off_rate;
      if (on < source.count) generator(x, x + stride) = (source.count - on) * on_rate;
      generator(x, x) -= on * off_rate + (source.count - on) * on_rate;
      rates[x] += on * Real(source.peak_rate);
      stride *= source.count + 1;
    }
  }
  return generator;
}

/// `slopes` gives h' from h, with the rising states first.
Matrix chances_across(const Matrix& slopes, std::size_t rising) {
  Indices up;
  Indices down;
  for (std::size_t i = 0; i < slopes.size(); ++i) (i < rising ? up : down).push_back(i);
  const int halvings = slopes.halvings();
  const Matrix transfer = slopes.exponential(halvings);
  Matrix across_up = transfer.part(up, up).inverse();
  Matrix back_down = across_up * transfer.part(up, down) * -1;
  Matrix back_up = transfer.part(down, up) * across_up;
  Matrix across_down = transfer.part(down, down) + transfer.part(down, up) * back_down;
  for (int k = 0; k < halvings; ++k) {
    const Matrix upwards = across_up * (back_down * back_up).geometric_sum();
    const Matrix downwards = across_down * (back_up * back_down).geometric_sum();
    back_down = back_down + upwards * back_down * across_down;
    back_up = back_up + downwards * back_up * across_up;
    across_up = upwards * across_up;
    across_down = downwards * across_down;
  }
  return across_up.row_sums();
}

}  // namespace

PreciseLosses precise_losses(const multiplexer::Link& link, double capacity) {
  std::vector<Real> rates;
  const Matrix generator = generator_of(link, rates);
  const Matrix law = law_of(generator);
  Indices moving;
  Indices level;
  Real mean = 0;
  std::size_t rising = 0;
  for (std::size_t x = 0; x < rates.size(); ++x) {
    mean += law(0, x) * rates[x];
    if (multiplexer::fills_exactly(rates[x].convert_to<double>(), capacity)) {
      level.push_back(x);
    } else {
      moving.insert(rates[x] > capacity ? moving.begin() : moving.end(), x);
      rising += rates[x] > capacity ? 1 : 0;
    }
  }
  const Matrix censored = generator.part(moving, moving) -
                          generator.part(moving, level) * generator.part(level, level).inverse() *
                              generator.part(level, moving);
  Matrix times(moving.size(), moving.size());
  for (std::size_t i = 0; i < moving.size(); ++i) {
    times(i, i) = link.buffer / (capacity - rates[moving[i]]);
  }
  const Matrix chances = chances_across(times * censored, rising);
  Real overflow = 0;
  Real lost = 0;
  for (std::size_t i = 0; i < rising; ++i) {
    overflow += law(0, moving[i]) * chances(i, 0) * rates[moving[i]];
    lost += law(0, moving[i]) * chances(i, 0) * (rates[moving[i]] - capacity);
  }
  return {rounded(overflow / mean), rounded(lost / mean)};
}

PreciseQueue precise_queue(const traffic::BatchMap& map, double service_rate, double level,
                           const std::vector<long double>& times) {
  const std::size_t size = map.phases();
  const Matrix identity = Matrix::identity(size);
  const Real mu = service_rate;
  Matrix d0(size, size);
  Matrix d1(size, size);
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = 0; j < size; ++j) {
      d1(i, j) = map.d1[i][j];
      if (j != i) d0(i, j) = map.d0[i][j];
      d0(i, i) -= d1(i, j) + (j != i ? map.d0[i][j] : 0);
    }
  }
  const Matrix law = law_of(d0 + d1);
  const Real rate = (law * d1).total();
  const Matrix gap = (d0 * -1).inverse();
  const Real scv = 2 * rate * (law * gap).total() - 1;
  const Real lag1 = (rate * (law * gap * d1 * gap).total() - 1) / scv;

  // Cyclic reduction for D1 + R (D0 - μ) + μ R² = 0.
  Matrix up = d1;
  Matrix down = identity * mu;
  Matrix middle = down - d0;
  Matrix first = middle;
  while (up.total() > 1e-80 * rate) {
    const Matrix stay = middle.inverse();
    first = first - up * stay * down;
    middle = middle - up * stay * down - down * stay * up;
    up = up * stay * up;
    down = down * stay * down;
  }
  const Matrix r = d1 * first.inverse();
  const Real idle_wait = (law * (identity - r) * gap).total();
  PreciseQueue queue{rounded(rate), rounded(scv), rounded(lag1),
                     rounded((law * r.geometric_sum() * d1).total() / rate / mu),
                     rounded(2 * rate * (idle_wait + 1 / mu) - 1)};
  for (const long double time : times) {
    const Matrix exponent = (r - identity) * (mu * time);
    Matrix power = exponent.exponential(exponent.halvings());
    for (int k = exponent.halvings(); k > 0; --k) power = power * power;
    queue.excesses.push_back(rounded(1 - (law * power * d1).total() / rate - level));
  }
  return queue;
}

}  // namespace sojourn::test
