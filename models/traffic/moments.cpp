// What takes linear algebra. It runs in extended precision, and up to the central moments nothing
// is subtracted, so stiff phases cost no digits.
#include <algorithm>
#include <cmath>

#include "engine/dense/matrix.hpp"
#include "models/traffic/arrivals.hpp"
#include "models/traffic/duration.hpp"

namespace sojourn::traffic {
namespace {

using Real = long double;
using Dense = DenseMatrix<Real>;
using Column = DenseVector<Real>;

Column column_of(const std::vector<double>& values) {
  return Eigen::Map<const Eigen::VectorXd>(values.data(), std::ssize(values)).cast<Real>();
}

Dense dense_of(const Matrix& matrix) {
  Dense dense(matrix.size(), matrix.size());
  for (Eigen::Index i = 0; i < dense.rows(); ++i) dense.row(i) = column_of(matrix[i]).transpose();
  return dense;
}

Column times(const Dense& matrix, const Column& column) { return matrix.lazyProduct(column); }

Column times(const Column& row, const Dense& matrix) { return matrix.transpose().lazyProduct(row); }

/// The time in each phase between two visits to the first, normalised.
Column phase_distribution(const BatchMap& map) {
  const Dense rates = dense_of(map.d0) + dense_of(map.d1);
  const Eigen::Index others = rates.rows() - 1;
  Column distribution = Column::Ones(rates.rows());
  if (others > 0) {
    distribution.tail(others) = times(
        Column(rates.row(0).tail(others).transpose()),
        occupation_times<Real>(rates.bottomRightCorner(others, others), rates.col(0).tail(others)));
  }
  return distribution / distribution.sum();
}

Real moment(const Column& start, const Dense& occupation, unsigned order) {
  Column term = Column::Ones(start.size());
  for (unsigned k = 1; k <= order; ++k) term = times(occupation, term) * static_cast<Real>(k);
  return start.dot(term);
}

}  // namespace

double moment_of(const Duration& duration, unsigned order) {
  if (const auto* fixed = std::get_if<Deterministic>(&duration)) {
    return std::pow(fixed->mean, order);
  }
  if (const auto* erlang = std::get_if<Erlang>(&duration)) {
    Real product = 1;
    for (unsigned k = 0; k < order; ++k) {
      product *= Real{erlang->mean} * (erlang->stages + k) / erlang->stages;
    }
    return static_cast<double>(product);
  }
  const PhaseType distribution = phase_type_of(duration).value();
  const Dense occupation =
      occupation_times<Real>(dense_of(distribution.s), column_of(distribution.exits));
  return static_cast<double>(moment(column_of(distribution.alpha), occupation, order));
}

std::vector<double> phase_distribution_of(const Arrivals& arrivals) {
  if (const auto* erlang = std::get_if<ErlangArrivals>(&arrivals)) {
    std::vector<double> uniform(erlang->stages, 1.0 / erlang->stages);
    return uniform;
  }
  const Eigen::VectorXd distribution = phase_distribution(batch_map_of(arrivals)).cast<double>();
  return {distribution.begin(), distribution.end()};
}

double mean_rate_of(const Arrivals& arrivals) {
  return std::visit(
      [&](const auto& process) {
        if constexpr (requires { process.rate; }) {
          return process.rate;
        } else {
          const BatchMap map = batch_map_of(arrivals);
          return static_cast<double>(times(phase_distribution(map), dense_of(map.d1)).sum());
        }
      },
      arrivals);
}

Interarrival interarrival_of(const Arrivals& arrivals) {
  if (const std::optional<Duration> gap = renewal_gap_of(arrivals)) {
    return {{mean_of(*gap), moment_of(*gap, 2), moment_of(*gap, 3)}, scv_of(*gap), 0};
  }
  const BatchMap map = batch_map_of(arrivals);
  const Dense d1 = dense_of(map.d1);
  const Dense occupation = occupation_times<Real>(dense_of(map.d0), d1.rowwise().sum());
  Column start = times(phase_distribution(map), d1);
  start /= start.sum();

  const Real mean = moment(start, occupation, 1);
  const Real square = moment(start, occupation, 2);
  const Real variance = square - mean * mean;
  const Column next_gap = times(occupation, times(d1, Column(occupation.rowwise().sum())));
  const Real covariance = times(start, occupation).dot(next_gap) - mean * mean;
  return {{static_cast<double>(mean), static_cast<double>(square),
           static_cast<double>(moment(start, occupation, 3))},
          static_cast<double>(variance / (mean * mean)),
          // Every arrival of an IPP leaves it in the same phase.
          std::holds_alternative<Ipp>(arrivals) ? 0 : static_cast<double>(covariance / variance)};
}

double slowest_cycle_of(const Arrivals& arrivals) {
  const BatchMap map = batch_map_of(arrivals);
  const Real rate = mean_rate_of(arrivals);
  Real slowest = map.mean_batch() / rate;
  if (map.phases() == 1 || std::holds_alternative<ErlangArrivals>(arrivals)) {
    return static_cast<double>(slowest);
  }
  const Column distribution = phase_distribution(map);
  const Column arrival_rates = dense_of(map.d1).rowwise().sum();
  Eigen::Index home = 0;
  distribution.maxCoeff(&home);
  Dense rates = dense_of(map.d0) + dense_of(map.d1);
  Column returns = rates.col(home);
  returns(home) = 1;
  rates.col(home).setZero();
  const Column stays = occupation_times<Real>(rates, returns).diagonal();
  for (Eigen::Index i = 0; i < distribution.size(); ++i) {
    const Real excess = arrival_rates(i) - rate;
    const Real weight = distribution(i) * std::max<Real>(1, excess * excess * stays(i) / rate);
    // One round trip spends stays(i) in phase i, which is the share distribution(i) of all its
    // time.
    if (i != home && weight > 1e-4) slowest = std::max(slowest, stays(i) / distribution(i));
  }
  return static_cast<double>(slowest);
}

}  // namespace sojourn::traffic
