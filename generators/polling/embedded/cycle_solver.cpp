#include "generators/polling/embedded/cycle_solver.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>

#include "engine/linear/methods.hpp"

namespace sojourn::polling {
namespace {

/// Offers the cycle P to a Krylov solver as the generator P - I.
class CycleSteps final : public Preconditioner {
 public:
  CycleSteps(Cycle& cycle, std::size_t& cycles) : cycle_(&cycle), cycles_(&cycles) {}

  void apply(const Vector& residual, Vector& step, Vector& effect) override {
    cycle_->apply(residual, step);
    cycle_->apply(step, effect);
    *cycles_ += 2;
    // Two cycles for each step halve the solver's own passes over memory.
    for_each_entry(residual.size(), [&](std::size_t i) {
      step[i] += residual[i];
      effect[i] = residual[i] - effect[i];
    });
  }

 private:
  Cycle* cycle_;
  std::size_t* cycles_;
};

std::unique_ptr<LinearSolver> make_solver(Cycle& cycle, std::size_t& cycles, Solver solver) {
  auto steps = std::make_unique<CycleSteps>(cycle, cycles);
  constexpr std::size_t restart = 20;
  return solver == Solver::gmres ? make_gmres(std::move(steps), restart)
                                 : make_bicgstab(std::move(steps));
}

void normalise(Vector& distribution) {
  const auto total = static_cast<double>(sum_entries(distribution.size(), [&](std::size_t i) {
    return static_cast<long double>(distribution[i]);
  }));
  for_each_entry(distribution.size(), [&](std::size_t i) { distribution[i] /= total; });
}

/// The norm in which the cycle is nearest to symmetric, down to states that cannot matter.
void weigh(const Vector& distribution, Vector& weights) {
  const double floor = 1e-4 / static_cast<double>(distribution.size());
  for_each_entry(distribution.size(), [&](std::size_t i) {
    weights[i] = 1 / std::sqrt(std::abs(distribution[i]) + floor);
  });
}

/// A count on a longer axis, as a count on the shorter one and a factor on its probability.
struct Likeness {
  std::size_t count;
  double factor;
};

/// The counts near the cap keep their place by it, and a geometric stretch is put in below them.
std::vector<Likeness> stretch(const Marginal& marginal, std::size_t cap) {
  const std::size_t old_cap = marginal.size() - 1;
  const auto probability_of = [&](std::size_t count) {
    return std::reduce(marginal[count].begin(), marginal[count].end());
  };
  const std::size_t pivot = old_cap * 2 / 3;
  const double ratio = pivot == 0 ? 1 : probability_of(pivot) / probability_of(pivot - 1);
  const double decay = ratio > 0 ? std::min(ratio, 1.0) : 0;
  std::vector<Likeness> likenesses;
  for (std::size_t count = 0; count <= cap; ++count) {
    const std::size_t added = std::min(count - std::min(count, pivot), cap - old_cap);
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

Vector CycleSolver::stretched_guess(const QueueLattice& lattice) const {
  const QueueLattice& old = last_lattice_.value();
  std::vector<std::vector<Likeness>> likenesses;
  likenesses.reserve(order_.size());
  for (std::size_t a = 0; a < order_.size(); ++a) {
    likenesses.push_back(
        stretch(old.marginal(old.axes()[a], last_distribution_), lattice.axes()[a].cap));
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

CycleSolution CycleSolver::solve(const Caps& caps, const Excess& excess) {
  Cycle cycle(*system_, caps, order_, *options_);
  const QueueLattice& lattice = cycle.lattice();
  Vector distribution = last_lattice_ ? stretched_guess(lattice) : first_guess(lattice);
  last_lattice_.reset();
  last_distribution_ = Vector();
  CycleSolution solution{.states = lattice.size()};
  const auto solver = make_solver(cycle, solution.cycles, options_->solver);
  Vector weights(distribution.size());
  Vector residual(distribution.size());

  double least_excess = std::numeric_limits<double>::infinity();
  // Under 1-limited service, misplaced probability moves down by at most one count in a cycle.
  const std::size_t patience =
      200 + (system_->discipline == Discipline::one_limited ? 2 * std::ranges::max(caps) : 0);
  constexpr int most_failures = 3;
  for (int failures = 0;;) {
    normalise(distribution);
    CycleRecord record(lattice, *system_, *effect_, order_);
    cycle.apply(distribution, residual, &record);
    ++solution.cycles;
    for_each_entry(distribution.size(), [&](std::size_t i) { residual[i] -= distribution[i]; });
    record.add_misplaced(residual);
    std::vector<Tallies> tallies = tallies_of(*system_, *effect_, record);
    const double reached = excess(tallies);
    // The iteration may have made matters worse.
    if (solution.tallies.empty() || reached < least_excess) solution.tallies = std::move(tallies);
    failures += reached < least_excess / 2 ? 0 : 1;
    least_excess = std::min(least_excess, reached);
    if (reached <= 1 || failures >= most_failures) break;

    // Rounding leaves the residual a sum, which no step can take away.
    const double sum = sum_entries(distribution.size(), [&](std::size_t i) { return residual[i]; });
    for_each_entry(distribution.size(),
                   [&](std::size_t i) { residual[i] -= sum * distribution[i]; });
    weigh(distribution, weights);
    const double start = weighted_norm(residual, weights);
    const double fall = std::isfinite(reached) ? std::max(0.1 / reached, 1e-11) : 1e-3;
    ConvergenceMonitor monitor(start, fall * start, {.to_halve = patience}, *options_,
                               Communicator::alone());
    solver->solve(residual, weights, distribution, monitor);
  }
  last_lattice_ = lattice;
  last_distribution_ = std::move(distribution);
  return solution;
}

}  // namespace sojourn::polling
