// Above the top level the bias is the quadratic of tail.hpp plus G^m y, where G gives the phase in
// which the chain first reaches the level below, and y is what the bias at the top adds to the
// base.

#include <fmt/format.h>

#include "engine/analysis/qbd/certificate.hpp"
#include "engine/analysis/qbd/level_reduction.hpp"
#include "engine/analysis/qbd/methods.hpp"
#include "engine/analysis/qbd/solve.hpp"
#include "engine/core/solve_summary.hpp"
#include "engine/dense/logarithmic_reduction.hpp"
#include "engine/dense/matrix.hpp"

namespace sojourn::qbd {
namespace {

/// For a stochastic matrix G and a vector x >= 0, returns z with G^m x <= z for every m >= 0, entry
/// by entry. Where G seldom leads to the large entries of x, z is far below their maximum. Each
/// entry of G may hold as many roundings as it has rows, and two more.
DenseVector<double> bound_on_powers(DenseMatrix<double> g, const DenseVector<double>& x) {
  const double largest = x.maxCoeff();
  // With g = G^M, `early` covers the powers below M. A stochastic matrix raises no maximum, so
  // `late` covers all the others.
  DenseVector<double> early = x;
  double late = largest;
  // Nothing is subtracted, so errors are relative. Each squaring at most doubles them.
  double error = rounding_error(8 * (static_cast<double>(x.size()) + 2));
  while (error < 0.25 && late > 2 * early.minCoeff()) {
    error *= 2;
    early = early.cwiseMax(g.lazyProduct(early)).eval();
    g = product(g, g);
    late = g.lazyProduct(x).maxCoeff();
  }
  // The factor covers those errors, and the last term any underflow.
  return (2 * early.array().max(late) + negligible * largest).min(largest);
}

using Eigen::Index;

template <class Real>
std::span<const Real> as_span(const DenseVector<Real>& vector) {
  return {vector.data(), static_cast<std::size_t>(vector.size())};
}

template <class Real>
double largest_magnitude(const DenseVector<Real>& vector) {
  return vector.unaryExpr(&magnitude<Real>).template maxCoeff<Eigen::PropagateNaN>();
}

/// The phases alone, solved to the working precision.
template <class Real>
class DensePhases {
 public:
  using Vector = DenseVector<Real>;

  DensePhases(const DenseMatrix<Real>& rates, Index home)
      : times_(times_until(rates, home)),
        distribution_(stationary_row(rates, times_, home).transpose()) {}

  const Vector& distribution() const { return distribution_; }
  Real mean(const Vector& reward) const { return distribution_.cwiseProduct(reward).sum(); }
  Vector bias(const Vector& reward) const {
    return times_.lazyProduct((reward.array() - mean(reward)).matrix().eval());
  }

 private:
  DenseMatrix<Real> times_;
  Vector distribution_;
};

template <class Real>
class UnlimitedSolver {
 public:
  using Matrix = DenseMatrix<Real>;
  using Vector = DenseVector<Real>;

  UnlimitedSolver(const ExcessProblem& problem, const SolveOptions& options)
      : problem_(problem),
        top_(problem.least_top_level()),
        rates_(dense_rates<Real>(problem.phases().generator)),
        up_(each_phase(&LevelRates::up)),
        down_(each_phase(&LevelRates::down_limit)),
        phases_(rates_, static_cast<Index>(problem.phases().likeliest())),
        drift_bias_(phases_.bias(up_ - down_)),
        tail_(problem, as_span(phases_.distribution()), {drift_bias_.begin(), drift_bias_.end()},
              phases_.mean(down_ - up_), top_),
        flat_base_(phases_.bias(Eigen::Map<const Vector>(tail_.forcing().data(), up_.size()))),
        g_(first_passage_matrix<Real>({rates_, up_.asDiagonal(), down_}, unit_roundoff<Real>,
                                      options)) {}

  Certificate solve(const SolveOptions& options) const {
    // A step up from the top earns its first step, which is linear in the gain.
    const Vector time_above =
        up_.array() * (1 - change_on_return(drift_bias_).array()) / tail_.fall_rate();
    const Vector base_change = change_on_return(base(0));
    Lines<Real> rewards = problem_.rewards_up_to<Real>(top_);
    for (Index p = 0; p < up_.size(); ++p) {
      rewards[p][top_] += up_(p) * (tail_.curvature() + tail_.slope(p, 0) - base_change(p));
    }
    PoissonSolution<Real> solution{.bias = Lines<Real>(rewards.phases(), rewards.levels())};
    LevelReduction<Real>(problem_.chain, top_, as_span(time_above), options, g_)
        .solve(rewards, solution);
    // One bound for all phases costs nothing, and is enough unless some phases are very slow.
    const auto largest_entry = [](const Sizes& x) -> Sizes {
      return Sizes::Constant(x.size(), largest_magnitude(x));
    };
    const Certificate plain = certify<Real>(problem_, solution, fit(solution, largest_entry), {});
    if (plain.mean.meets(options.tolerance) || !std::isfinite(plain.tail_ratio)) return plain;
    const auto by_phase = [&](const Sizes& x) {
      return bound_on_powers(g_.unaryExpr(&magnitude<Real>), x);
    };
    return certify<Real>(problem_, solution, fit(solution, by_phase), {});
  }

 private:
  using Sizes = DenseVector<double>;

  static Sizes sizes_of(const Vector& values) { return values.unaryExpr(&magnitude<Real>); }

  Vector each_phase(double LevelRates::*rate) const {
    Vector values(problem_.phases().size());
    for (Index p = 0; p < values.size(); ++p) values(p) = problem_.chain.level_rates[p].*rate;
    return values;
  }

  Vector base(Real gain) const { return flat_base_ + tail_.common_slope(gain) * drift_bias_; }

  /// (G - I) values.
  Vector change_on_return(const Vector& values) const { return g_.lazyProduct(values) - values; }

  /// `bound_powers(x)` is at least G^m x for every m.
  std::vector<TailFit<Real>> fit(const PoissonSolution<Real>& solution,
                                 const std::function<Sizes(const Sizes&)>& bound_powers) const {
    Vector at_top(up_.size());
    for (Index p = 0; p < up_.size(); ++p) at_top(p) = solution.bias[p][top_];
    Vector tail_base = base(solution.gain);
    tail_base.array() += phases_.mean(at_top - tail_base);
    const Vector surplus = at_top - tail_base;
    auto fits = fit_tail<Real>(problem_, tail_, top_, as_span(tail_base), solution.gain);

    // G^m y adds `defect` G^(m-1) y to the residual. The proof takes G with its rows scaled to add
    // up to exactly 1. Then `size` bounds every G^m y, and `step` every (G - I) G^m y.
    const Vector exits = rates_.rowwise().sum();
    Matrix defect = up_.asDiagonal() * product(g_, g_) + product(rates_, g_) -
                    (up_ + down_ + exits).asDiagonal() * g_;
    defect.diagonal() += down_;
    const double rounding = rounding_error<Real>(4 * static_cast<double>(up_.size()) + 16);
    const Sizes size = bound_powers(sizes_of(surplus));
    const Vector change = change_on_return(surplus);
    const Sizes change_error = 2 * rounding * size;
    const Sizes step = bound_powers(sizes_of(change) + change_error);
    for (Index p = 0; p < up_.size(); ++p) {
      // The rounding of a rate counts times the difference that G^m y has across its transition.
      // That is at most the sum of the sizes, and at most that of y plus m steps. Only the second
      // is small across a fast transition when slow phases make y large.
      double by_sizes = 0;
      LinearBound by_steps;
      for (Index q = 0; q < up_.size(); ++q) {
        const double rate = magnitude(rates_(p, q));
        by_sizes += rate * (size(p) + size(q));
        by_steps.constant += rate * magnitude(surplus(q) - surplus(p));
        by_steps.growth += rate * (step(p) + step(q));
      }
      const double level_rate = magnitude(up_(p) + down_(p));
      constexpr double of_rates = rounding_error(roundings_in_a_rate);
      const double common = sizes_of(defect.row(p)).dot(size) +
                            rounding * (2 * level_rate * size(p) + by_sizes) +
                            of_rates * level_rate * step(p);
      fits[p].further = {{{common + of_rates * by_sizes, 0},
                          {common + of_rates * by_steps.constant, of_rates * by_steps.growth}}};
      fits[p].first_step_error = change_error(p) + rounding * magnitude(fits[p].first_step);
      fits[p].first_step += change(p);
    }
    return fits;
  }

  const ExcessProblem& problem_;
  std::size_t top_;
  Matrix rates_;
  Vector up_;
  Vector down_;
  DensePhases<Real> phases_;
  Vector drift_bias_;
  QuadraticTail<Real> tail_;
  Vector flat_base_;
  Matrix g_;
};

template <class Real>
Certificate solve_in(const ExcessProblem& problem, const SolveOptions& options) {
  if (!problem.chain.max_level) return UnlimitedSolver<Real>(problem, options).solve(options);
  const std::size_t top = *problem.chain.max_level;
  PoissonSolution<Real> solution{.bias = Lines<Real>(problem.phases().size(), top + 1)};
  LevelReduction<Real>(problem.chain, top, {}, options)
      .solve(problem.rewards_up_to<Real>(top), solution);
  return certify<Real>(problem, solution, {}, {});
}

/// The logarithmic reduction keeps about this many more blocks than there are levels.
constexpr double working_blocks = 12;

/// Solves in one precision, and returns whether a wider one is worth trying.
template <class Real>
bool try_precision(const ExcessProblem& problem, const SolveOptions& options, Solution& result) {
  SolveSummary& summary = result.summary;
  const std::size_t levels = problem.least_top_level() + 1;
  const double bytes = LevelReduction<Real>::bytes_needed(
      static_cast<double>(problem.phases().size()), static_cast<double>(levels) + working_blocks);
  summary.method = fmt::format("level reduction in {} precision", precision_name<Real>());
  summary.states = problem.phases().size() * levels;
  if (bytes > options.memory_left()) {
    summary.record(options.lack_of_memory("it", bytes));
    return false;
  }
  options.report(summary.method);
  try {
    const BoundedValue mean = solve_in<Real>(problem, options).mean;
    const bool gained = !(mean.error_bound > result.rewards.front().error_bound / 2);
    if (mean.error_bound < result.rewards.front().error_bound) result.rewards.front() = mean;
    summary.conclude(result.rewards.front().meets(options.tolerance), options);
    return gained && summary.outcome == Outcome::tolerance_missed;
  } catch (const LimitError&) {
    summary.conclude(false, options);
    return false;
  }
}

}  // namespace

Solution solve_directly(const ExcessProblem& problem, const SolveOptions& options) {
  Solution result = unsolved_mean();
  if (try_precision<double>(problem, options, result) &&
      try_precision<long double>(problem, options, result)) {
    try_precision<Quad>(problem, options, result);
  }
  return result;
}

double direct_work(double phases, double levels) {
  constexpr double inversions_in_the_tail = 90;
  return 2 * phases * phases * phases * (levels + inversions_in_the_tail);
}

double direct_bytes(double phases, double levels) {
  return LevelReduction<double>::bytes_needed(phases, levels + working_blocks);
}

}  // namespace sojourn::qbd
