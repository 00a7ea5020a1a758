#include "generators/workload/phase_censoring.hpp"

#include <algorithm>

namespace sojourn::workload {

using Eigen::Index;

template <class Real>
Stream<Real>::Stream(const Input& input, double speed)
    : transmission(input.work, speed),
      repeat_odds(input.repeat_probability / (1 - Real{input.repeat_probability})) {
  const traffic::BatchMap map = traffic::batch_map_of(input.arrivals);
  batch_odds = Real{map.more} / map.last;
  const Index phases = traffic::has_poisson_batches(input.arrivals) ? 1 : std::ssize(map.d0);
  silent = arriving = Matrix::Zero(phases, phases);
  for (Index a = 0; a < phases; ++a) {
    for (Index b = 0; b < std::ssize(map.d0); ++b) {
      arriving(a, b % phases) += map.d1[a][b];
      if (a != b % phases) silent(a, b) = map.d0[a][b];
    }
  }
  const Matrix rates = silent + arriving;
  const DenseVector<Real> batch_rates = arriving.rowwise().sum();
  distribution = stationary_row(rates, times_until(rates, 0), 0);
  batch_rate = product<Real>(distribution, batch_rates)(0, 0);
  const Matrix times = times_until(rates, likeliest_in(distribution));
  const DenseVector<Real> coming = product<Real>(times, batch_rates);
  const DenseVector<Real> usual = times.rowwise().sum() * batch_rate;
  surplus = coming - usual;
  gross_surplus = coming + usual;
}

template <class Real>
PhaseCensoring<Real>::PhaseCensoring(const Server& server) : order_(server.order) {
  for (const Input& input : server.inputs) {
    Stream<Real>& stream = streams_.emplace_back(input, server.speed);
    // So many phases are refused before a stride is used.
    stream.stride = static_cast<Index>(std::min(phases_, 1e9));
    phases_ *= static_cast<double>(stream.silent.rows());
  }
}

template <class Real>
std::vector<std::size_t> PhaseCensoring<Real>::needed() const {
  std::vector<std::size_t> counts{streams_.size()};
  if (order_ == Order::first_come) return counts;
  // The work of inputs without phases does not depend on when the others are served.
  while (counts.back() > 1 && streams_[counts.back() - 1].stride > 1) {
    counts.push_back(counts.back() - 1);
  }
  return counts;
}

template <class Real>
Real PhaseCensoring<Real>::exact_load(std::size_t inputs) const {
  Real sum = 0;
  for (std::size_t k = 0; k < inputs; ++k) sum += streams_[k].load();
  return sum;
}

template <class Real>
double PhaseCensoring<Real>::products(std::size_t inputs) const {
  double sum = 0;
  for (std::size_t k = 0; k < inputs; ++k) {
    const Stream<Real>& stream = streams_[k];
    sum +=
        1 + stream.transmission.products() + (stream.batch_odds + stream.repeat_odds > 0 ? 3 : 0);
  }
  return sum;
}

template <class Real>
double PhaseCensoring<Real>::matrices() const {
  double most = 0;
  for (const Stream<Real>& stream : streams_) most = std::max(most, stream.transmission.matrices());
  return most + 8;
}

template <class Real>
DenseMatrix<Real> PhaseCensoring<Real>::rates_without_arrivals(std::size_t inputs) const {
  Matrix rates = Matrix::Zero(size(), size());
  const auto add = [&](Index from, Index to, Real rate) {
    if (from != to) rates(from, to) += rate;
  };
  for (std::size_t k = 0; k < streams_.size(); ++k) {
    for_each_move(streams_[k], streams_[k].silent, add);
    if (k >= inputs) for_each_move(streams_[k], streams_[k].arriving, add);
  }
  return rates;
}

template <class Real>
DenseMatrix<Real> PhaseCensoring<Real>::improved(const Matrix& censored, std::size_t inputs) const {
  Matrix next = rates_without_arrivals(inputs);
  for (std::size_t k = 0; k < inputs; ++k) {
    const Stream<Real>& stream = streams_[k];
    const Matrix after_batch = stream.after_batch(censored, Accuracy::normwise);
    for_each_move(stream, stream.arriving, [&](Index from, Index to, Real rate) {
      next.row(from) += rate * after_batch.row(to);
    });
  }
  next.diagonal().setZero();
  return next;
}

template <class Real>
DenseMatrix<Real> PhaseCensoring<Real>::phase_distribution() const {
  Matrix distribution = Matrix::Ones(1, size());
  for (const Stream<Real>& stream : streams_) {
    for (Index j = 0; j < size(); ++j)
      distribution(0, j) *= stream.distribution(0, stream.phase_in(j));
  }
  return distribution;
}

template <class Real>
DenseMatrix<Real> PhaseCensoring<Real>::stationary_distribution(const Matrix& censored) const {
  const Index home = likeliest_in(phase_distribution());
  return stationary_row(censored, times_until(censored, home), home);
}

template <class Real>
DenseMatrix<Real> PhaseCensoring<Real>::idle_row(const Matrix& censored) const {
  return stationary_distribution(censored) * (1 - exact_load(streams_.size()));
}

#define SOJOURN_INSTANTIATE(Real) template class PhaseCensoring<Real>;
SOJOURN_FOR_EACH_PRECISION(SOJOURN_INSTANTIATE)
#undef SOJOURN_INSTANTIATE

}  // namespace sojourn::workload
