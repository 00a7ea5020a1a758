#include "generators/polling/embedded/cycle_solver.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/analysis/stationary/matrix_free.hpp"
#include "generators/polling/embedded/cycle.hpp"

namespace sojourn::polling {
namespace {

/// A count on a longer axis, as a count on the shorter one and a factor on its probability.
struct Likeness {
  std::size_t count;
  double factor;
};

/// The counts near the truncation level keep their distance from it, and a geometric stretch is put
/// in below them.
std::vector<Likeness> stretch(const Marginal& marginal, std::size_t level) {
  const std::size_t old_level = marginal.size() - 1;
  const auto probability_of = [&](std::size_t count) {
    return std::reduce(marginal[count].begin(), marginal[count].end());
  };
  const std::size_t pivot = old_level * 2 / 3;
  const double ratio = pivot == 0 ? 1 : probability_of(pivot) / probability_of(pivot - 1);
  const double decay = ratio > 0 ? std::min(ratio, 1.0) : 0;
  std::vector<Likeness> likenesses;
  for (std::size_t count = 0; count <= level; ++count) {
    const std::size_t added = std::min(count - std::min(count, pivot), level - old_level);
    likenesses.push_back({count - added, std::pow(decay, added)});
  }
  return likenesses;
}

}  // namespace

CycleSolver::CycleSolver(const System& system, const PacketEffect& effect,
                         std::vector<double> decays, const SolveOptions& options)
    : system_(&system),
      effect_(&effect),
      decays_(std::move(decays)),
      options_(&options),
      order_(decays_.size()) {
  std::iota(order_.begin(), order_.end(), 0);
  std::ranges::stable_sort(order_, {}, [&](std::size_t queue) { return decays_[queue]; });
}

Vector CycleSolver::first_guess(const QueueLattice& lattice) const {
  Vector distribution = filled(lattice.size(), 1.0);
  for (std::size_t a = 0; a < order_.size(); ++a) {
    const Axis& axis = lattice.axes()[a];
    const std::vector<double> phases =
        traffic::phase_distribution_of(system_->queues[order_[a]].arrivals);
    for_each_entry(distribution.size(), [&](std::size_t state) {
      distribution[state] *=
          std::pow(decays_[order_[a]], axis.count_in(state)) * phases[axis.phase_in(state)];
    });
  }
  return distribution;
}

/// ModelSolver continues a distribution too, but looks each state up, at a measured 90 ns. This
/// copies whole rows of the lattice, in under a tenth of that.
Vector CycleSolver::stretched_guess(const QueueLattice& lattice) const {
  const QueueLattice& old = last_lattice_.value();
  std::vector<std::vector<Likeness>> likenesses;
  likenesses.reserve(order_.size());
  for (std::size_t a = 0; a < order_.size(); ++a) {
    likenesses.push_back(
        stretch(old.marginal(old.axes()[a], last_distribution_), lattice.axes()[a].level));
  }
  Vector distribution(lattice.size());
  const std::size_t length = lattice.row_length();
  for_each_entry(distribution.size() / length, [&](std::size_t row) {
    std::size_t old_row = row % lattice.phases() * old.row_length();
    double factor = 1;
    for (std::size_t a = 0; a + 1 < order_.size(); ++a) {
      const Likeness like = likenesses[a][lattice.axes()[a].count_in(row * length)];
      old_row += like.count * old.axes()[a].stride;
      factor *= like.factor;
    }
    for (std::size_t count = 0; count < length; ++count) {
      const Likeness like = likenesses.back()[count];
      distribution[row * length + count] =
          factor * like.factor * last_distribution_[old_row + like.count];
    }
  });
  return distribution;
}

CycleSolution CycleSolver::solve(const TruncationLevels& levels, const ErrorRatio& error_ratio) {
  const Cycle cycle(*system_, levels, order_, *options_);
  const QueueLattice& lattice = cycle.lattice();
  Vector distribution = last_lattice_ ? stretched_guess(lattice) : first_guess(lattice);
  last_lattice_.reset();
  last_distribution_ = Vector();
  CycleSolution solution{.states = lattice.size()};
  const auto examine = [&](Vector& residual, double least_ratio) {
    CycleRecord record(lattice, *system_, *effect_, order_);
    cycle.apply(distribution, residual, &record);
    for_each_entry(distribution.size(), [&](std::size_t i) { residual[i] -= distribution[i]; });
    record.add_misplaced(residual);
    std::vector<Tallies> tallies = tallies_of(*system_, *effect_, record);
    const double ratio = error_ratio(tallies);
    // The iteration may have made matters worse.
    if (solution.tallies.empty() || ratio < least_ratio) solution.tallies = std::move(tallies);
    return ratio;
  };
  // Under 1-limited service, misplaced probability moves down by at most one count in a cycle.
  const std::size_t steps_to_halve =
      200 + (system_->discipline == Discipline::one_limited ? 2 * std::ranges::max(levels) : 0);
  iterate_on_operator(cycle, distribution, examine, {.to_halve = steps_to_halve}, *options_);
  solution.cycles = cycle.applications();
  last_lattice_ = lattice;
  last_distribution_ = std::move(distribution);
  return solution;
}

}  // namespace sojourn::polling
