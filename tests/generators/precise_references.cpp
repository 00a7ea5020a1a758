#include "tests/generators/precise_references.hpp"

#include "tests/generators/precise_matrix.hpp"

namespace sojourn::test {
namespace {

using namespace precise;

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
Matrix probabilities_across(const Matrix& slopes, std::size_t rising) {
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
  const Matrix distribution = distribution_of(generator);
  Indices moving;
  Indices level;
  Real mean = 0;
  std::size_t rising = 0;
  for (std::size_t x = 0; x < rates.size(); ++x) {
    mean += distribution(0, x) * rates[x];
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
  const Matrix probabilities = probabilities_across(times * censored, rising);
  Real overflow = 0;
  Real lost = 0;
  for (std::size_t i = 0; i < rising; ++i) {
    overflow += distribution(0, moving[i]) * probabilities(i, 0) * rates[moving[i]];
    lost += distribution(0, moving[i]) * probabilities(i, 0) * (rates[moving[i]] - capacity);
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
  const Matrix distribution = distribution_of(d0 + d1);
  const Real rate = (distribution * d1).total();
  const Matrix gap = (d0 * -1).inverse();
  const Real scv = 2 * rate * (distribution * gap).total() - 1;
  const Real lag1 = (rate * (distribution * gap * d1 * gap).total() - 1) / scv;

  const Matrix r = rate_matrix(d1, d0 - identity * mu, identity * mu);
  const Real idle_wait = (distribution * (identity - r) * gap).total();
  PreciseQueue queue{rounded(rate), rounded(scv), rounded(lag1),
                     rounded((distribution * r.geometric_sum() * d1).total() / rate / mu),
                     rounded(2 * rate * (idle_wait + 1 / mu) - 1)};
  for (const long double time : times) {
    const Matrix exponent = (r - identity) * (mu * time);
    Matrix power = exponent.exponential(exponent.halvings());
    for (int k = exponent.halvings(); k > 0; --k) power = power * power;
    queue.excesses.push_back(rounded(1 - (distribution * power * d1).total() / rate - level));
  }
  return queue;
}

}  // namespace sojourn::test
