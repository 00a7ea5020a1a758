// What a service does to a chain that runs while it lasts.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/dense/matrix.hpp"
#include "generators/workload/server.hpp"

namespace sojourn::workload {

/// Whether a matrix must be right beside its largest entry, or in each entry however tiny.
enum class Accuracy { normwise, componentwise };

/// The time of one transmission. The moments and the transform come from the same numbers, so they
/// agree to the precision of `Real`. Chains are given by their rates, with zeros on the diagonal.
template <class Real>
class ServiceDistribution {
 public:
  using Matrix = DenseMatrix<Real>;

  ServiceDistribution(const std::vector<WeightedDistribution>& work, double speed);

  Real mean() const { return mean_; }
  Real second_moment() const { return second_moment_; }

  /// E[exp(U S)]: from each state (row), the probability of each state at the end. Nothing is
  /// subtracted.
  Matrix transform(const Matrix& rates, Accuracy accuracy) const;

  /// These estimate the matrix products that `transform` takes, and the matrices that it holds.
  double products() const { return products_; }
  double matrices() const { return matrices_; }

 private:
  /// A piece is a fixed time if it has no stages, else that many exponential stages of this mean
  /// each. If it has `alpha`, it is a general phase-type distribution.
  struct Piece {
    Real weight = 0;
    Real time = 0;
    std::uint32_t stages = 0;
    DenseVector<Real> alpha;
    Matrix moves;
    DenseVector<Real> exits;
  };

  void add_stages(Real weight, Real time, std::uint32_t stages);
  void add_phases(Real weight, const traffic::PhaseType& distribution, Real speed);

  std::vector<Piece> pieces_;
  Real mean_ = 0;
  Real second_moment_ = 0;
  double products_ = 0;
  double matrices_ = 4;
};

/// The transform of a geometric number of such times, which is 1 + `odds` on average.
template <class Real>
DenseMatrix<Real> repeated(const DenseMatrix<Real>& transform, Real odds) {
  if (odds == 0) return transform;
  const DenseVector<Real> ends = DenseVector<Real>::Ones(transform.rows());
  return product(fundamental_matrix<Real>(odds * transform, ends), transform);
}

}  // namespace sojourn::workload
