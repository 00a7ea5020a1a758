// The joint phases of a server's inputs, and how they move while the workload falls. No queue is
// truncated, and every matrix has one row for each joint phase.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "generators/workload/service_distribution.hpp"

namespace sojourn::workload {

/// One input, in the form that the equations take.
template <class Real>
struct Stream {
  using Matrix = DenseMatrix<Real>;

  Stream(const Input& input, double speed);

  /// An input with Poisson batches has one phase, whatever its kind.
  Matrix silent;
  Matrix arriving;
  /// The stationary distribution of the phase is held as one row.
  Matrix distribution;
  /// The surplus is the mean number of batches to come beyond their mean rate, from each phase. The
  /// gross surplus adds the two terms that cancel in it.
  DenseVector<Real> surplus;
  DenseVector<Real> gross_surplus;
  Eigen::Index stride = 1;
  ServiceDistribution<Real> transmission;
  /// The mean number of further packets in a batch, and of further transmissions of a packet.
  Real batch_odds = 0;
  Real repeat_odds = 0;
  Real batch_rate = 0;

  Eigen::Index phase_in(Eigen::Index joint) const { return joint / stride % silent.rows(); }
  Real rate() const { return batch_rate * (1 + batch_odds); }
  Real service() const { return transmission.mean() * (1 + repeat_odds); }
  Real batch_work() const { return service() * (1 + batch_odds); }
  Real load() const { return rate() * service(); }
  /// These are the input's shares of the mean residual work: half the rate of the squares of its
  /// services, and what batches add to that.
  Real residual() const {
    const Real mean = transmission.mean();
    return rate() * (1 + repeat_odds) *
           (transmission.second_moment() / 2 + repeat_odds * mean * mean);
  }
  Real batch_residual() const { return load() * service() * batch_odds; }

  /// E[exp(U A)], where A is the work of one packet, or of one batch.
  Matrix after_packet(const Matrix& rates, Accuracy accuracy) const {
    return repeated(transmission.transform(rates, accuracy), repeat_odds);
  }
  Matrix after_batch(const Matrix& rates, Accuracy accuracy) const {
    return repeated(transmission.transform(rates, accuracy),
                    batch_odds + repeat_odds * (1 + batch_odds));
  }
};

/// Censoring the phases to the times when none of the first few inputs has work leaves a chain with
/// some generator U. Then exp(U x) gives the phase in which a workload x is first worked off, as
/// the matrix G does for a level of a QBD. U is held as its rates, with zeros on the diagonal.
template <class Real>
class PhaseCensoring {
 public:
  using Matrix = DenseMatrix<Real>;

  /// It allocates nothing of the size of the joint phases.
  explicit PhaseCensoring(const Server& server);

  const std::vector<Stream<Real>>& streams() const { return streams_; }
  Order order() const { return order_; }
  double phases() const { return phases_; }
  Eigen::Index size() const { return static_cast<Eigen::Index>(phases_); }
  /// Returns the number of inputs in each censored chain that the waits need, in falling order.
  std::vector<std::size_t> needed() const;
  Real exact_load(std::size_t inputs) const;
  double load(std::size_t inputs) const { return static_cast<double>(exact_load(inputs)); }
  /// These estimate the matrix products that `improved` takes, and the matrices that it holds.
  double products(std::size_t inputs) const;
  double matrices() const;

  /// The rates of the phases, less the moves with which the first `inputs` bring packets.
  Matrix rates_without_arrivals(std::size_t inputs) const;
  /// One step of U = D0 + Σ D_k A_k(U), where A_k is the transform of a batch's work.
  Matrix improved(const Matrix& censored, std::size_t inputs) const;

  /// Returns the stationary distribution of the joint phase, as one row.
  Matrix phase_distribution() const;
  /// Returns the stationary distribution of a censored chain, as one row.
  Matrix stationary_distribution(const Matrix& censored) const;
  /// Returns the probability of each phase together with an idle server, as one row. The chain must
  /// be censored to all inputs.
  Matrix idle_row(const Matrix& censored) const;

  /// Calls `move(from, to, rate)` for the joint phases between which a stream's matrix moves.
  template <class Move>
  void for_each_move(const Stream<Real>& stream, const Matrix& rates, const Move& move) const {
    for (Eigen::Index from = 0; from < size(); ++from) {
      const Eigen::Index a = stream.phase_in(from);
      for (Eigen::Index b = 0; b < rates.cols(); ++b) {
        if (rates(a, b) > 0) move(from, from + (b - a) * stream.stride, rates(a, b));
      }
    }
  }

 private:
  std::vector<Stream<Real>> streams_;
  Order order_;
  double phases_ = 1;
};

template <class Real>
Eigen::Index likeliest_in(const DenseMatrix<Real>& row) {
  return std::max_element(row.data(), row.data() + row.size()) - row.data();
}

/// Estimates the time of one product of two matrices with so many rows.
template <class Real>
double seconds_of_a_product(double size) {
  double multiplication = 4e-8;
  if (std::is_same_v<Real, long double>) multiplication = 1.5e-9;
  if (std::is_same_v<Real, double>) multiplication = 1e-10;
  return 2e-7 + size * size * (6e-9 + multiplication * size);
}

}  // namespace sojourn::workload
