#include "engine/analysis/stationary/matrix_free.hpp"

#include <cmath>

#include "engine/linear/methods.hpp"

namespace sojourn {
namespace {

void normalise(Vector& distribution) {
  const auto total = static_cast<double>(sum_entries(distribution.size(), [&](std::size_t i) {
    return static_cast<long double>(distribution[i]);
  }));
  for_each_entry(distribution.size(), [&](std::size_t i) { distribution[i] /= total; });
}

/// The norm in which the chain is nearest to symmetric, down to states that cannot matter.
void weigh(const Vector& distribution, Vector& weights) {
  const double floor = 1e-4 / static_cast<double>(distribution.size());
  for_each_entry(distribution.size(), [&](std::size_t i) {
    weights[i] = 1 / std::sqrt(std::abs(distribution[i]) + floor);
  });
}

}  // namespace

void iterate_on_operator(const Operator& generator, Vector& distribution,
                         const Examination& examine, StagnationCriterion criterion,
                         const SolveOptions& options) {
  constexpr std::size_t restart = 20;
  const auto solver = options.solver == Solver::gmres ? make_gmres(make_neumann(generator), restart)
                                                      : make_bicgstab(make_neumann(generator));
  const std::size_t size = distribution.size();
  Vector weights(size);
  Vector residual(size);
  double least_ratio = std::numeric_limits<double>::infinity();
  constexpr int most_failures = 3;
  for (int failures = 0;;) {
    normalise(distribution);
    const double ratio = examine(residual, least_ratio);
    failures += ratio < least_ratio / 2 ? 0 : 1;
    least_ratio = std::min(least_ratio, ratio);
    if (ratio <= 1 || failures >= most_failures) return;

    // Rounding leaves the residual a sum, which no step can take away.
    const double sum = sum_entries(size, [&](std::size_t i) { return residual[i]; });
    for_each_entry(size, [&](std::size_t i) { residual[i] -= sum * distribution[i]; });
    weigh(distribution, weights);
    const double start = weighted_norm(residual, weights);
    const double fall = std::isfinite(ratio) ? std::max(0.1 / ratio, 1e-11) : 1e-3;
    ConvergenceMonitor monitor(start, fall * start, criterion, options, Communicator::alone());
    solver->solve(residual, weights, distribution, monitor);
  }
}

}  // namespace sojourn
