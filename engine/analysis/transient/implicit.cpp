// Implicit time stepping for chains that are both large and stiff. With R = (I - h Q)^-1 and the
// Laguerre polynomials L_k, a step of length 2 h is
//
//   exp(2 h Q) = R (L_0(2) I + L_1(2) (I - R) + L_2(2) (I - R)^2 + ...),
//
// which takes one factorisation. The series is short once all that is faster than the step has died
// away, so the steps start short and double. Its last terms estimate the error; nothing is proved.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <utility>

#include "engine/analysis/transient/methods.hpp"
#include "engine/linear/multifrontal.hpp"

namespace sojourn::transient {
namespace {

/// Beyond this the factors would leave the range of a double.
constexpr double most_jumps = 1e100;
constexpr int most_terms = 40;
/// A step that needs no more terms than this may double.
constexpr int few_terms = 16;
/// The rest of the series is taken to be this many times its last two terms.
constexpr double safety_factor = 4;
constexpr double rounding_of_a_step = 1e-13;

/// A step may err in each state by `relative` (probability + `floor`).
struct Accuracy {
  double relative;
  double floor;
};

/// The order in which I - h Q is factorised, and what that costs.
struct FactorCost {
  explicit FactorCost(const Problem& problem) {
    // The ordering holds several copies of the matrix, and the steps a dozen vectors.
    bytes = 100 * (static_cast<double>(problem.generator.transitions()) + 2 * problem.size());
    if (bytes > problem.options.memory_left()) return;
    ordering = sparse_ordering(problem.generator);
    bytes += ordering.bytes_needed(sizeof(double), GthFactorization::bytes_for_an_entry);
  }

  /// These are roughly the multiplications of one factorisation, and of one solve.
  double factor_work() const { return ordering.multiplications + ordering.entries; }
  double solve_work() const {
    return 2 * ordering.entries + 10 * static_cast<double>(ordering.states.size());
  }

  Ordering ordering;
  double bytes;
};

/// The series for x exp(2 h Q), term by term, from a factorisation of I - h Q.
class Series {
 public:
  Series(const Factorization& resolvent, std::vector<double> x)
      : resolvent_(&resolvent), term_(std::move(x)), sum_(term_.size()) {}

  void add_term() {
    previous_ = term_;
    resolvent_->solve(Side::left, term_);
    const double weight = std::laguerre(terms_, 2);
    for (std::size_t i = 0; i < sum_.size(); ++i) {
      term_[i] = flushed(terms_ > 0 ? previous_[i] - term_[i] : term_[i]);
      sum_[i] += weight * term_[i];
    }
    ++terms_;
  }

  double rest(std::size_t i) const {
    return safety_factor * (std::abs(term_[i]) + std::abs(previous_[i]));
  }

  bool has(Accuracy accuracy) const {
    if (terms_ < 3) return false;
    for (std::size_t i = 0; i < sum_.size(); ++i) {
      if (!(rest(i) <= accuracy.relative * (std::abs(sum_[i]) + accuracy.floor))) return false;
    }
    return true;
  }

  int terms() const { return terms_; }
  const std::vector<double>& sum() const { return sum_; }

 private:
  const Factorization* resolvent_;
  std::vector<double> term_;
  std::vector<double> previous_;
  std::vector<double> sum_;
  int terms_ = 0;
};

/// The time is cut into 2^level steps, of which `done` are taken. Halving and doubling are exact.
struct Grid {
  int level;
  std::uint64_t done;

  double share_done() const { return std::ldexp(static_cast<double>(done), -level); }
  void halve_step() { *this = {level + 1, 2 * done}; }
  void double_step() { *this = {level - 1, done / 2}; }
};

/// The first few hundred jumps are left to uniformisation, which gives the tiny entries a start.
Grid first_grid(const Problem& problem) {
  const double jumps_in_steps_of_16 = std::log2(problem.fastest) + std::log2(problem.time) - 4;
  return {std::max(5, static_cast<int>(jumps_in_steps_of_16)), 16};
}

class Stepper {
 public:
  Stepper(const Problem& problem, const FactorCost& cost, double max_work)
      : problem_(&problem),
        cost_(&cost),
        inflows_(problem.generator.transposed()),
        tree_(grow_fronts(problem.generator, inflows_, cost.ordering)),
        work_left_(max_work) {}

  /// Takes the distribution from the first grid's start to the end.
  Solution run(Solution estimate, Accuracy accuracy) {
    constexpr int most_halvings = 12;
    int calm_steps = 0;
    for (Grid grid = first_grid(*problem_); grid.share_done() < 1; ++estimate.summary.iterations) {
      if (work_left_ < 0) throw LimitError(Outcome::breakdown, "it would be too slow");
      if (grid.level > first_grid(*problem_).level + most_halvings) {
        throw LimitError(Outcome::breakdown, "its steps shrank without meeting the tolerance");
      }
      if (!prepare(std::ldexp(problem_->time, -grid.level - 1)))
        throw problem_->options.lack_of_time();
      const int terms = try_step(accuracy, estimate);
      if (terms > most_terms) {
        grid.halve_step();
        calm_steps = -8;  // do not try the longer step again at once
        continue;
      }
      ++grid.done;
      if (++calm_steps >= 2 && terms <= few_terms && grid.done % 2 == 0) {
        grid.double_step();
        calm_steps = 0;
      }
      problem_->options.report(fmt::format("implicit steps: at time {:.3g} of {:.3g}",
                                           grid.share_done() * problem_->time, problem_->time));
    }
    for (double& probability : estimate.distribution) probability = std::max(0.0, probability);
    return estimate;
  }

 private:
  /// False if the deadline has passed.
  bool prepare(double h) {
    if (h == std::exchange(h_, h)) return !problem_->options.out_of_time();
    work_left_ -= cost_->factor_work();
    const std::vector<double> exits(inflows_.states(), 1);
    try {
      resolvent_.emplace(MMatrix{problem_->generator, inflows_, exits, h}, tree_,
                         problem_->options);
    } catch (const LimitError&) {
      return false;  // the pivots lie between 1 and 1 + `most_jumps`, so only time can run out
    }
    return true;
  }

  /// Returns the terms needed; with more than `most_terms` the step is not taken.
  int try_step(Accuracy accuracy, Enclosure& estimate) {
    Series distribution(resolvent_.value(), estimate.distribution);
    while (!distribution.has(accuracy)) {
      if (distribution.terms() == most_terms) return most_terms + 1;
      distribution.add_term();
      work_left_ -= 2 * cost_->solve_work();
    }
    // Earlier errors move through the chain just as probability does.
    Series errors(resolvent_.value(), estimate.errors);
    while (errors.terms() < distribution.terms()) errors.add_term();
    estimate.distribution = distribution.sum();
    for (std::size_t i = 0; i < estimate.distribution.size(); ++i) {
      estimate.errors[i] = std::abs(errors.sum()[i]) + distribution.rest(i) +
                           rounding_of_a_step * std::abs(estimate.distribution[i]);
    }
    estimate.absolute += smallest_kept * most_terms * (problem_->size() + h_ * problem_->fastest);
    return distribution.terms();
  }

  const Problem* problem_;
  const FactorCost* cost_;
  SparseGenerator inflows_;
  FrontTree tree_;
  std::optional<GthFactorization> resolvent_;
  double work_left_;
  double h_ = 0;
};

Solution opening(const Problem& problem) {
  Problem first_part = problem;
  first_part.time *= first_grid(problem).share_done();
  Solution estimate = sum_jump_series(first_part, std::numeric_limits<double>::infinity(),
                                      [](const Enclosure& /*sum*/) { return false; });
  estimate.errors.resize(estimate.distribution.size());
  estimate.kind = BoundKind::estimated;
  estimate.summary.iterations = 0;
  return estimate;
}

}  // namespace

double implicit_work(const Problem& problem) {
  const FactorCost cost(problem);
  if (cost.bytes > problem.options.memory_left()) {
    return std::numeric_limits<double>::infinity();
  }
  constexpr double applications_in_a_level = 8 * few_terms;
  return first_grid(problem).level *
         (cost.factor_work() + applications_in_a_level * cost.solve_work());
}

Solution solve_by_implicit_steps(const Problem& problem, double max_work) {
  const SolveOptions& options = problem.options;
  if (problem.jumps() > most_jumps) {
    throw LimitError(Outcome::breakdown,
                     "the time is too long for double precision beside the fastest rate");
  }
  const FactorCost cost(problem);
  options.check_memory("it", cost.bytes);
  const Solution first = opening(problem);

  // Following tiny probabilities takes short steps, so each pass looks further down than the last.
  constexpr std::array floors{1e-9, 1e-30, 1e-100, 1e-5 * negligible};
  Stepper stepper(problem, cost, max_work);
  Solution best;
  double relative = 1e-3 * options.tolerance;
  for (const double floor : floors) {
    const Accuracy accuracy{std::clamp(relative, 1e-12, 1e-8),
                            problem.request.every_state ? floors.back() : floor};
    // A pass that fails leaves the distribution of the one before.
    within_limits(best.summary, [&] { best = stepper.run(first, accuracy); });
    if (!best.summary.solved() || problem.error_ratio(best) <= 1) break;
    relative /= 10;
  }
  return best;
}

}  // namespace sojourn::transient
