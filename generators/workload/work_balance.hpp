// The mean waits at a server with Markovian arrivals, from the balance of its unfinished work. No
// queue is cut, and every matrix has one row for each joint phase of the arrivals. docs/priority.md
// gives the equations.
#pragma once

#include <cstddef>
#include <vector>

#include "generators/workload/service_law.hpp"

namespace sojourn::workload {

/// A value, and the sum of the sizes of the terms that cancelled to give it.
struct NetValue {
  double value = 0;
  double gross = 0;
};

/// A descent is the chain of phases as it is seen while none of the first few inputs has work. It
/// is given by its rates U, with zeros on the diagonal.
template <class Real>
class WorkBalance {
 public:
  using Matrix = DenseMatrix<Real>;

  /// It allocates nothing of the size of the joint phases.
  explicit WorkBalance(const Server& server);

  double phases() const { return phases_; }
  /// For each descent that the waits need, how many inputs it has. All of them come first.
  std::vector<std::size_t> descents() const;
  double load(std::size_t inputs) const;
  /// About the products of matrices that `improved` takes, and the matrices that it holds.
  double products(std::size_t inputs) const;
  double matrices() const;

  /// The rates of the phases, less the moves with which the first `inputs` bring packets.
  Matrix rates_without_arrivals(std::size_t inputs) const;
  /// One step of U = D0 + Σ D_k A_k(U), where A_k is the transform of a batch's work.
  Matrix improved(const Matrix& descent, std::size_t inputs) const;

  /// For each input, from the solutions for all of `descents()`.
  std::vector<NetValue> waits(const std::vector<Matrix>& solved) const;

 private:
  struct Stream {
    Stream(const Input& input, double speed);

    /// An input with Poisson batches has one phase, whatever its kind.
    Matrix silent;
    Matrix arriving;
    /// One row: the long-run law of the phase.
    Matrix law;
    /// From each phase, the batches to come beyond their mean rate; and the gross of that.
    DenseVector<Real> surplus;
    DenseVector<Real> gross_surplus;
    Eigen::Index stride = 1;
    ServiceLaw<Real> transmission;
    /// The mean number of further packets in a batch, and of further transmissions of a packet.
    Real batch_odds = 0;
    Real repeat_odds = 0;
    Real batch_rate = 0;

    Eigen::Index phase_in(Eigen::Index joint) const { return joint / stride % silent.rows(); }
    Real rate() const { return batch_rate * (1 + batch_odds); }
    Real service() const { return transmission.mean() * (1 + repeat_odds); }
    Real batch_work() const { return service() * (1 + batch_odds); }
    Real load() const { return rate() * service(); }
    /// Half the rate of the squares of its services, and what batches add to that.
    Real residual() const;
    Real batch_residual() const { return load() * service() * batch_odds; }
  };

  struct Sum {
    Real value = 0;
    Real gross = 0;
  };

  Eigen::Index size() const { return static_cast<Eigen::Index>(phases_); }
  Real exact_load(std::size_t inputs) const;
  /// Calls `move(from, to, rate)` for the joint phases between which a stream's matrix moves.
  template <class Move>
  void for_each_move(const Stream& stream, const Matrix& rates, const Move& move) const;
  Matrix phase_law() const;
  /// For each number of inputs, one row: the law of the phase while the server is idle, plus that
  /// at the starts of the other inputs' services, times their load.
  std::vector<Matrix> pauses(const std::vector<Matrix>& solved) const;
  /// For each of the first inputs, the covariance of its batch rate with the work of them all.
  std::vector<Sum> covariances(std::size_t inputs, const Matrix& pause) const;
  /// What their phases add to the mean of that work.
  Sum work_of_phases(const std::vector<Sum>& covariances) const;

  std::vector<Stream> streams_;
  Order order_;
  double phases_ = 1;
};

}  // namespace sojourn::workload
