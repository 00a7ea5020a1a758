#include "generators/workload/work_balance.hpp"

#include <algorithm>

namespace sojourn::workload {
namespace {

using Eigen::Index;

/// The time in each state (column) until the chain reaches `home`, whose row and column are 0.
template <class Real>
DenseMatrix<Real> times_until(DenseMatrix<Real> rates, Index home) {
  DenseVector<Real> exits = rates.col(home);
  exits(home) = 1;
  rates.col(home).setZero();
  rates.row(home).setZero();
  DenseMatrix<Real> times = occupation_times(rates, exits);
  times(home, home) = 0;
  return times;
}

template <class Real>
Index likeliest_in(const DenseMatrix<Real>& law) {
  return std::max_element(law.data(), law.data() + law.size()) - law.data();
}

/// As one row.
template <class Real>
DenseMatrix<Real> law_of(const DenseMatrix<Real>& rates, Index home) {
  DenseMatrix<Real> law = product<Real>(rates.row(home), times_until(rates, home));
  law(0, home) = 1;
  return law / law.sum();
}

/// A row times the generator that has these rates, whose diagonal is ignored.
template <class Real>
DenseMatrix<Real> net_inflow(const DenseMatrix<Real>& row, DenseMatrix<Real> rates) {
  for (Index i = 0; i < rates.rows(); ++i) {
    rates(i, i) = 0;
    rates(i, i) = -rates.row(i).sum();
  }
  return product(row, rates);
}

}  // namespace

template <class Real>
WorkBalance<Real>::Stream::Stream(const Input& input, double speed)
    : transmission(input.work, speed),
      repeat_odds(input.repeat_chance / (1 - Real{input.repeat_chance})) {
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
  law = law_of(rates, 0);
  batch_rate = product<Real>(law, batch_rates)(0, 0);
  const Matrix times = times_until(rates, likeliest_in(law));
  const DenseVector<Real> coming = product<Real>(times, batch_rates);
  const DenseVector<Real> usual = times.rowwise().sum() * batch_rate;
  surplus = coming - usual;
  gross_surplus = coming + usual;
}

template <class Real>
Real WorkBalance<Real>::Stream::residual() const {
  const Real mean = transmission.mean();
  return rate() * (1 + repeat_odds) *
         (transmission.second_moment() / 2 + repeat_odds * mean * mean);
}

template <class Real>
WorkBalance<Real>::WorkBalance(const Server& server) : order_(server.order) {
  for (const Input& input : server.inputs) {
    Stream& stream = streams_.emplace_back(input, server.speed);
    // So many phases are refused before a stride is used.
    stream.stride = static_cast<Index>(std::min(phases_, 1e9));
    phases_ *= static_cast<double>(stream.silent.rows());
  }
}

template <class Real>
std::vector<std::size_t> WorkBalance<Real>::descents() const {
  std::vector<std::size_t> counts{streams_.size()};
  if (order_ == Order::first_come) return counts;
  // The work of inputs without phases does not depend on when the others are served.
  while (counts.back() > 1 && streams_[counts.back() - 1].stride > 1) {
    counts.push_back(counts.back() - 1);
  }
  return counts;
}

template <class Real>
Real WorkBalance<Real>::exact_load(std::size_t inputs) const {
  Real sum = 0;
  for (std::size_t k = 0; k < inputs; ++k) sum += streams_[k].load();
  return sum;
}

template <class Real>
double WorkBalance<Real>::load(std::size_t inputs) const {
  return static_cast<double>(exact_load(inputs));
}

template <class Real>
double WorkBalance<Real>::products(std::size_t inputs) const {
  double sum = 0;
  for (std::size_t k = 0; k < inputs; ++k) {
    const Stream& stream = streams_[k];
    sum +=
        1 + stream.transmission.products() + (stream.batch_odds + stream.repeat_odds > 0 ? 3 : 0);
  }
  return sum;
}

template <class Real>
double WorkBalance<Real>::matrices() const {
  double most = 0;
  for (const Stream& stream : streams_) most = std::max(most, stream.transmission.matrices());
  return most + 8;
}

template <class Real>
template <class Move>
void WorkBalance<Real>::for_each_move(const Stream& stream, const Matrix& rates,
                                      const Move& move) const {
  for (Index from = 0; from < size(); ++from) {
    const Index a = stream.phase_in(from);
    for (Index b = 0; b < rates.cols(); ++b) {
      if (rates(a, b) > 0) move(from, from + (b - a) * stream.stride, rates(a, b));
    }
  }
}

template <class Real>
DenseMatrix<Real> WorkBalance<Real>::rates_without_arrivals(std::size_t inputs) const {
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
DenseMatrix<Real> WorkBalance<Real>::improved(const Matrix& descent, std::size_t inputs) const {
  Matrix next = rates_without_arrivals(inputs);
  for (std::size_t k = 0; k < inputs; ++k) {
    const Stream& stream = streams_[k];
    const Real odds = stream.batch_odds + stream.repeat_odds * (1 + stream.batch_odds);
    const Matrix after_batch = repeated(stream.transmission.transform(descent), odds);
    for_each_move(stream, stream.arriving, [&](Index from, Index to, Real rate) {
      next.row(from) += rate * after_batch.row(to);
    });
  }
  next.diagonal().setZero();
  return next;
}

template <class Real>
DenseMatrix<Real> WorkBalance<Real>::phase_law() const {
  Matrix law = Matrix::Ones(1, size());
  for (const Stream& stream : streams_) {
    for (Index j = 0; j < size(); ++j) law(0, j) *= stream.law(0, stream.phase_in(j));
  }
  return law;
}

template <class Real>
std::vector<DenseMatrix<Real>> WorkBalance<Real>::pauses(const std::vector<Matrix>& solved) const {
  const std::size_t all = streams_.size();
  const Index home = likeliest_in(phase_law());
  const Matrix idle = law_of(solved.front(), home) * (1 - exact_load(all));
  std::vector<Matrix> starts(all);
  // Those of inputs without phases do not matter.
  std::vector<Matrix> pause(all, idle);
  pause.push_back(idle);
  for (std::size_t level = 1; level < solved.size(); ++level) {
    const std::size_t next = all - level;
    const Matrix& descent = solved[level];
    const auto after_service = [&](std::size_t k) {
      return repeated(streams_[k].transmission.transform(descent), streams_[k].repeat_odds);
    };
    // In the descent each phase is entered as often as it is left, which fixes the starts of the
    // next input but for a multiple of the descent's law. Its rate fixes that.
    Matrix inflow = net_inflow(idle, descent);
    for (std::size_t k = next + 1; k < all; ++k) inflow += net_inflow(starts[k], after_service(k));
    const Matrix law = law_of(descent, home);
    starts[next] = product(inflow, times_until(after_service(next), likeliest_in(law)));
    starts[next] += law * (streams_[next].rate() - starts[next].sum());
    pause[next] = pause[next + 1] + starts[next] * streams_[next].service();
  }
  return pause;
}

template <class Real>
auto WorkBalance<Real>::covariances(std::size_t inputs, const Matrix& pause) const
    -> std::vector<Sum> {
  const Matrix law = phase_law();
  Matrix gained = pause;
  for (std::size_t k = 0; k < inputs; ++k) {
    const Real work = streams_[k].batch_work();
    for_each_move(streams_[k], streams_[k].arriving, [&](Index from, Index to, Real rate) {
      gained(0, to) += law(0, from) * rate * work;
    });
  }
  std::vector<Sum> sums(inputs);
  for (std::size_t k = 0; k < inputs; ++k) {
    for (Index j = 0; j < size(); ++j) {
      const Index phase = streams_[k].phase_in(j);
      sums[k].value += (gained(0, j) - law(0, j)) * streams_[k].surplus(phase);
      sums[k].gross += (magnitude(gained(0, j)) + law(0, j)) * streams_[k].gross_surplus(phase);
    }
  }
  return sums;
}

template <class Real>
auto WorkBalance<Real>::work_of_phases(const std::vector<Sum>& covariances) const -> Sum {
  const Real free = 1 - exact_load(covariances.size());
  Sum work;
  for (std::size_t k = 0; k < covariances.size(); ++k) {
    work.value += covariances[k].value * streams_[k].batch_work() / free;
    work.gross += covariances[k].gross * streams_[k].batch_work() / free;
  }
  return work;
}

template <class Real>
std::vector<NetValue> WorkBalance<Real>::waits(const std::vector<Matrix>& solved) const {
  const std::size_t all = streams_.size();
  const std::vector<Matrix> pause = pauses(solved);
  Real residual = 0;
  for (const Stream& stream : streams_) residual += stream.residual();
  std::vector<NetValue> waits;
  const auto add = [&](Real plain, const Sum& of_phases) {
    waits.push_back({static_cast<double>(plain + of_phases.value),
                     static_cast<double>(plain + of_phases.gross)});
  };
  if (order_ == Order::first_come) {
    for (const Stream& stream : streams_) residual += stream.batch_residual();
    const Real plain_work = residual / (1 - exact_load(all));
    const std::vector<Sum> found = covariances(all, pause[all]);
    const Sum work = work_of_phases(found);
    for (std::size_t k = 0; k < all; ++k) {
      const Stream& stream = streams_[k];
      add(plain_work + stream.batch_odds * stream.service(),
          {work.value + found[k].value / stream.batch_rate,
           work.gross + found[k].gross / stream.batch_rate});
    }
    return waits;
  }
  // Each input adds its load times its wait to the work of those above it.
  Sum above;
  for (std::size_t k = 0; k < all; ++k) {
    const Stream& stream = streams_[k];
    const Sum work = work_of_phases(covariances(k + 1, pause[k + 1]));
    add((residual / (1 - exact_load(k)) + stream.batch_odds * stream.service()) /
            (1 - exact_load(k + 1)),
        {(work.value - above.value) / stream.load(), (work.gross + above.gross) / stream.load()});
    residual += stream.batch_residual();
    above = work;
  }
  return waits;
}

#define SOJOURN_INSTANTIATE(Real) template class WorkBalance<Real>;
SOJOURN_FOR_EACH_PRECISION(SOJOURN_INSTANTIATE)
#undef SOJOURN_INSTANTIATE

}  // namespace sojourn::workload
