#include "models/rt_nrt/offered_traffic.hpp"

#include "engine/dense/matrix.hpp"

namespace sojourn::rt_nrt {
namespace {

using Real = long double;

/// Riordan's moments are f_k = a^k σ_0(s) / σ_k(s), where σ_0(m) = a^m / m! and each σ_k sums up
/// σ_(k-1). Every σ is kept relative to σ_0, so that no power overflows.
OfferedTraffic from_small_cells(const CallClass& calls) {
  const Real load = Real{calls.overflow()->rate} * calls.mean_holding;
  std::array<Real, 4> sums{1, 1, 1, 1};
  for (std::uint32_t m = 1; m <= calls.room_in_a_small_cell(); ++m) {
    for (std::size_t k = 1; k < sums.size(); ++k)
      sums.at(k) = sums.at(k) * m / load + sums.at(k - 1);
  }
  const Real f1 = load / sums[1];
  const Real f2 = load * load / sums[2];
  const Real f3 = load * load * load / sums[3];
  const Real n = calls.overflow()->cells;
  return {{n * f1, n * (f2 + (n - 1) * f1 * f1),
           n * (f3 + (n - 1) * f1 * (3 * f2 + (n - 2) * f1 * f1))}};
}

/// r_i = i r_(i-1) D1 (i I / h - D)^-1, and f_i is the sum of r_i.
OfferedTraffic from_phases(const traffic::Arrivals& arrivals, double mean_holding) {
  const traffic::BatchMap map = traffic::batch_map_of(arrivals);
  const std::vector<double> distribution = traffic::phase_distribution_of(arrivals);
  const Eigen::Index phases = std::ssize(distribution);
  DenseMatrix<Real> moves(phases, phases);
  DenseMatrix<Real> calls(phases, phases);
  DenseVector<Real> partial(phases);
  for (Eigen::Index i = 0; i < phases; ++i) {
    partial(i) = distribution[i];
    for (Eigen::Index j = 0; j < phases; ++j) {
      calls(i, j) = map.d1[i][j];
      moves(i, j) = calls(i, j) + map.d0[i][j];
    }
  }
  OfferedTraffic offered;
  Real order = 0;
  for (Real& moment : offered.factorial_moments) {
    const DenseVector<Real> exits = DenseVector<Real>::Constant(phases, ++order / mean_holding);
    const DenseVector<Real> after_a_call = order * calls.transpose().lazyProduct(partial);
    partial = fundamental_matrix(moves, exits).transpose().lazyProduct(after_a_call);
    moment = partial.sum();
  }
  return offered;
}

}  // namespace

OfferedTraffic offered_traffic(const CallClass& calls) {
  if (calls.overflow() != nullptr) return from_small_cells(calls);
  const auto& arrivals = std::get<traffic::Arrivals>(calls.arrivals);
  const auto* batches = std::get_if<traffic::GeArrivals>(&arrivals);
  if (batches == nullptr) return from_phases(arrivals, calls.mean_holding);
  const Real load = Real{batches->rate} * calls.mean_holding;
  return {{load, load * (load + (Real{batches->scv} - 1) / 2)}};
}

}  // namespace sojourn::rt_nrt
