// Multilevel aggregation (Horton and Leutenegger, "A multi-level solution algorithm for
// steady-state Markov chains"), frozen into a linear cycle for a Krylov method to accelerate (De
// Sterck, Manteuffel, Miller and Sanders, "Top-level acceleration of adaptive algebraic multilevel
// methods").
#include <deque>

#include "engine/dense/matrix.hpp"
#include "engine/linear/aggregation.hpp"
#include "engine/linear/methods.hpp"

namespace sojourn {
namespace {

constexpr std::size_t few_states = 100;

/// A chain, and how it is aggregated into the next one.
struct Level {
  const SparseOperator* flows = nullptr;
  Aggregates aggregates;
  /// Each state's share of its group.
  Vector shares;
  /// How often the next finer level calls on this one in a cycle.
  int visits = 1;
  Vector residual;
  Vector correction;
  Vector step;
};

struct CoarseChain {
  explicit CoarseChain(SparseGenerator aggregated) : generator(std::move(aggregated)) {}

  SparseGenerator generator;
  SparseOperator flows{generator};
};

/// The times spent in each state until the chain leaves by an exit added to its busiest state.
/// Replaces the guess `distribution` by a multiple of the true one.
DenseMatrix<double> invert(const SparseOperator& flows, Vector& distribution) {
  const auto size = static_cast<Eigen::Index>(flows.states());
  const DenseMatrix<double> rates = dense_rates<double>(flows.chain());
  const Eigen::Map<const DenseVector<double>> exit_rates(flows.exit_rates().data(), size);
  DenseVector<double> masses = Eigen::Map<const DenseVector<double>>(distribution.data(), size);
  DenseMatrix<double> times;
  for (Eigen::Index pinned = -1, busiest = 0, tries = 0; tries < 3; pinned = busiest, ++tries) {
    masses.cwiseProduct(exit_rates).maxCoeff(&busiest);
    if (busiest == pinned) break;
    // The slight leak keeps the times finite even if the guess was bad.
    DenseVector<double> exits = 1e-30 * exit_rates;
    exits(busiest) = exit_rates(busiest);
    times = fundamental_matrix(rates, exits);
    masses = times.row(busiest);
  }
  std::ranges::copy(masses, distribution.begin());
  return times;
}

class Multilevel final : public Preconditioner {
 public:
  explicit Multilevel(const SparseOperator& flows) : finest_(flows) {}

  void adapt(Vector&& distribution) override {
    levels_.clear();
    coarse_chains_.clear();
    levels_.push_back({.flows = &finest_});
    // Two visits make the cycle robust, and are affordable wherever the work has shrunk enough.
    std::size_t last_doubled = finest_.chain().transitions();
    while (levels_.back().flows->states() > few_states && coarsen(distribution)) {
      const std::size_t transitions = coarse_chains_.back().generator.transitions();
      if (5 * transitions > 2 * last_doubled || distribution.size() <= few_states) continue;
      levels_.back().visits = 2;
      last_doubled = transitions;
    }
    times_.resize(0, 0);
    if (distribution.size() <= few_states) times_ = invert(*levels_.back().flows, distribution);
    coarsest_distribution_ = std::move(distribution);
    levels_.front().step.resize(finest_.states());
  }

  /// Spreads the distribution of the coarsest groups over their states, which makes a
  /// multiplicative cycle.
  Vector better_guess() const override {
    Vector distribution = coarsest_distribution_;
    for (std::size_t depth = levels_.size() - 1; depth-- > 0;) {
      const Level& level = levels_[depth];
      Vector finer(level.shares.size());
      for_each_entry(finer.size(), [&](std::size_t i) {
        finer[i] = level.shares[i] * distribution[level.aggregates.group_of[i]];
      });
      level.flows->smooth(finer, 4);
      distribution = std::move(finer);
    }
    return distribution;
  }

  void apply(const Vector& residual, Vector& step, Vector& product) override {
    for_each_entry(step.size(), [&](std::size_t i) {
      product[i] = residual[i];
      step[i] = 0;
    });
    cycle(0, product, step);
    for_each_entry(step.size(), [&](std::size_t i) { product[i] = residual[i] - product[i]; });
  }

 private:
  /// Adds a level, and replaces `distribution` by that of the groups. False if there is no useful
  /// aggregation.
  bool coarsen(Vector& distribution) {
    Level& fine = levels_.back();
    fine.flows->smooth(distribution, 4);
    Aggregates aggregates = aggregate(*fine.flows, distribution);
    const std::size_t groups = aggregates.size();
    if (groups < 2 || 10 * groups > 9 * distribution.size()) return false;

    Vector masses(groups);
    for_each_entry(groups, [&](std::size_t group) {
      masses[group] = 0;
      for (const StateIndex state : aggregates.members_of(group))
        masses[group] += distribution[state];
      for (const StateIndex state : aggregates.members_of(group))
        distribution[state] /= masses[group];
    });
    fine.aggregates = std::move(aggregates);
    fine.shares = std::exchange(distribution, std::move(masses));
    coarse_chains_.emplace_back(
        aggregated_chain(fine.flows->chain(), fine.aggregates, fine.shares));
    levels_.push_back({.flows = &coarse_chains_.back().flows,
                       .residual = Vector(groups),
                       .correction = Vector(groups),
                       .step = Vector(groups)});
    return true;
  }

  /// Adds some x to `solution`, and x Q to `residual`.
  void cycle(std::size_t depth, Vector& residual, Vector& solution) {
    Level& level = levels_[depth];
    const bool is_last = depth + 1 == levels_.size();
    if (is_last && times_.size() > 0) {
      using Map = Eigen::Map<Eigen::RowVectorXd>;
      Map(level.step.data(), times_.rows()).noalias() =
          Map(residual.data(), times_.rows()) * times_;
      return level.flows->take_step(residual, solution,
                                    [&](std::size_t i) { return level.step[i]; });
    }

    level.flows->relax(Direction::forward, 1.0, residual, level.step, solution);
    if (!is_last) {
      Level& coarse = levels_[depth + 1];
      for_each_entry(level.aggregates.size(), [&](std::size_t group) {
        double sum = 0;
        for (const StateIndex state : level.aggregates.members_of(group)) sum += residual[state];
        coarse.residual[group] = sum;
        coarse.correction[group] = 0;
      });
      for (int visit = 0; visit < coarse.visits; ++visit) {
        cycle(depth + 1, coarse.residual, coarse.correction);
      }
      // Groups mix faster than their states do, and so correct a smooth error by too little.
      constexpr double overshoot = 1.7;
      level.flows->take_step(residual, solution, [&](std::size_t i) {
        return overshoot * level.shares[i] * coarse.correction[level.aggregates.group_of[i]];
      });
    }
    level.flows->relax(Direction::backward, 1.0, residual, level.step, solution);
  }

  const SparseOperator& finest_;
  std::deque<CoarseChain> coarse_chains_;
  std::vector<Level> levels_;
  /// Solves the last level, unless that is too large.
  DenseMatrix<double> times_;
  Vector coarsest_distribution_;
};

}  // namespace

std::unique_ptr<Preconditioner> make_multilevel(const SparseOperator& flows) {
  return std::make_unique<Multilevel>(flows);
}

}  // namespace sojourn
