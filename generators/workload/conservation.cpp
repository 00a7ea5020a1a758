// The mean waits at a server with Markovian arrivals, from the conservation of its workload.
// docs/priority.md gives the equations.

#include "generators/workload/methods.hpp"

namespace sojourn::workload {
namespace {

using Eigen::Index;

/// A row of sums, and what they would be had nothing cancelled. Their roundings scale with that.
template <class Real>
struct NetRow {
  DenseMatrix<Real> value;
  DenseMatrix<Real> gross;
};

/// A row times the generator that has these rates, whose diagonal is ignored.
template <class Real>
NetRow<Real> net_inflow(const DenseMatrix<Real>& row, DenseMatrix<Real> rates) {
  rates.diagonal().setZero();
  const DenseVector<Real> exits = rates.rowwise().sum();
  rates.diagonal() = exits;
  const DenseMatrix<Real> sizes = row.unaryExpr([](Real x) { return x < 0 ? -x : x; });
  const DenseMatrix<Real> gross = product(sizes, rates);
  rates.diagonal() = -exits;
  return {product(row, rates), gross};
}

template <class Real>
class Conservation {
 public:
  using Matrix = DenseMatrix<Real>;

  explicit Conservation(const PhaseCensoring<Real>& censoring)
      : censoring_(censoring), streams_(censoring.streams()) {}

  std::vector<NetValue> waits(const std::vector<Matrix>& solved) const;

 private:
  struct Sum {
    Real value = 0;
    Real gross = 0;
  };

  /// For each number of inputs, one row: the distribution of the phase while the server is idle,
  /// plus that at the starts of the other inputs' services, times their load.
  std::vector<NetRow<Real>> pauses(const std::vector<Matrix>& solved) const;
  /// For each of the first inputs, the covariance of its batch rate with the work of them all.
  std::vector<Sum> covariances(std::size_t inputs, const NetRow<Real>& pause) const;
  /// Returns what the phases of those inputs add to the mean of their work.
  Sum work_of_phases(const std::vector<Sum>& covariances) const;

  const PhaseCensoring<Real>& censoring_;
  const std::vector<Stream<Real>>& streams_;
};

template <class Real>
std::vector<NetRow<Real>> Conservation<Real>::pauses(const std::vector<Matrix>& solved) const {
  const std::size_t all = streams_.size();
  const Matrix idle = censoring_.idle_row(solved.front());
  std::vector<Matrix> starts(all);
  // The pauses of inputs without phases do not matter.
  std::vector<NetRow<Real>> pause(all + 1, {idle, idle});
  for (std::size_t level = 1; level < solved.size(); ++level) {
    const std::size_t next = all - level;
    const Matrix& censored = solved[level];
    const auto after_service = [&](std::size_t k) {
      return streams_[k].after_packet(censored, Accuracy::normwise);
    };
    // In the censored chain each phase is entered as often as it is left, which fixes the starts of
    // the next input but for a multiple of that chain's stationary distribution. The input's rate
    // fixes that.
    NetRow<Real> inflow = net_inflow(idle, censored);
    for (std::size_t k = next + 1; k < all; ++k) {
      const NetRow<Real> more = net_inflow(starts[k], after_service(k));
      inflow.value += more.value;
      inflow.gross += more.gross;
    }
    const Matrix distribution = censoring_.stationary_distribution(censored);
    const Matrix times = times_until(after_service(next), likeliest_in(distribution));
    starts[next] = product(inflow.value, times);
    starts[next] += distribution * (streams_[next].rate() - starts[next].sum());
    // The flows between fast phases cancel, and the long times of slow phases multiply what their
    // roundings leave.
    Matrix gross = product(inflow.gross, times);
    gross += distribution * (streams_[next].rate() + gross.sum());
    const Real service = streams_[next].service();
    pause[next] = {pause[next + 1].value + starts[next] * service,
                   pause[next + 1].gross + gross * service};
  }
  return pause;
}

template <class Real>
auto Conservation<Real>::covariances(std::size_t inputs, const NetRow<Real>& pause) const
    -> std::vector<Sum> {
  const Matrix distribution = censoring_.phase_distribution();
  Matrix gained = pause.value;
  Matrix gross = pause.gross;
  for (std::size_t k = 0; k < inputs; ++k) {
    const Real work = streams_[k].batch_work();
    censoring_.for_each_move(streams_[k], streams_[k].arriving,
                             [&](Index from, Index to, Real rate) {
                               const Real share = distribution(0, from) * rate * work;
                               gained(0, to) += share;
                               gross(0, to) += share;
                             });
  }
  std::vector<Sum> sums(inputs);
  for (std::size_t k = 0; k < inputs; ++k) {
    for (Index j = 0; j < censoring_.size(); ++j) {
      const Index phase = streams_[k].phase_in(j);
      sums[k].value += (gained(0, j) - distribution(0, j)) * streams_[k].surplus(phase);
      sums[k].gross += (gross(0, j) + distribution(0, j)) * streams_[k].gross_surplus(phase);
    }
  }
  return sums;
}

template <class Real>
auto Conservation<Real>::work_of_phases(const std::vector<Sum>& covariances) const -> Sum {
  const Real free = 1 - censoring_.exact_load(covariances.size());
  Sum work;
  for (std::size_t k = 0; k < covariances.size(); ++k) {
    work.value += covariances[k].value * streams_[k].batch_work() / free;
    work.gross += covariances[k].gross * streams_[k].batch_work() / free;
  }
  return work;
}

template <class Real>
std::vector<NetValue> Conservation<Real>::waits(const std::vector<Matrix>& solved) const {
  const std::size_t all = streams_.size();
  const std::vector<NetRow<Real>> pause = pauses(solved);
  Real residual = 0;
  for (const Stream<Real>& stream : streams_) residual += stream.residual();
  std::vector<NetValue> waits;
  const auto add = [&](Real plain, const Sum& of_phases) {
    waits.push_back({static_cast<double>(plain + of_phases.value),
                     static_cast<double>(plain + of_phases.gross)});
  };
  if (censoring_.order() == Order::first_come) {
    for (const Stream<Real>& stream : streams_) residual += stream.batch_residual();
    const Real plain_work = residual / (1 - censoring_.exact_load(all));
    const std::vector<Sum> found = covariances(all, pause[all]);
    const Sum work = work_of_phases(found);
    for (std::size_t k = 0; k < all; ++k) {
      const Stream<Real>& stream = streams_[k];
      add(plain_work + stream.batch_odds * stream.service(),
          {work.value + found[k].value / stream.batch_rate,
           work.gross + found[k].gross / stream.batch_rate});
    }
    return waits;
  }
  // Each input adds its load times its wait to the work of those above it.
  Sum above;
  for (std::size_t k = 0; k < all; ++k) {
    const Stream<Real>& stream = streams_[k];
    const Sum work = work_of_phases(covariances(k + 1, pause[k + 1]));
    add((residual / (1 - censoring_.exact_load(k)) + stream.batch_odds * stream.service()) /
            (1 - censoring_.exact_load(k + 1)),
        {(work.value - above.value) / stream.load(), (work.gross + above.gross) / stream.load()});
    residual += stream.batch_residual();
    above = work;
  }
  return waits;
}

}  // namespace

template <class Real>
std::vector<NetValue> conserved_waits(const PhaseCensoring<Real>& censoring,
                                      const std::vector<DenseMatrix<Real>>& solved) {
  return Conservation<Real>(censoring).waits(solved);
}

#define SOJOURN_INSTANTIATE(Real)                                             \
  template std::vector<NetValue> conserved_waits(const PhaseCensoring<Real>&, \
                                                 const std::vector<DenseMatrix<Real>>&);
SOJOURN_FOR_EACH_PRECISION(SOJOURN_INSTANTIATE)
#undef SOJOURN_INSTANTIATE

}  // namespace sojourn::workload
