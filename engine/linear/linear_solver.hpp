// Every iterative method, and LU, solves the singular system x Q = -r for a right side that sums to
// 0. None of them judges its own result: refinement.hpp does that for all.
#pragma once

#include <limits>

#include "engine/core/communicator.hpp"
#include "engine/core/solve_options.hpp"
#include "engine/core/vectors.hpp"

namespace sojourn {

/// How long to go on without seeing progress.
struct StagnationCriterion {
  /// The steps allowed for halving the residual, or those taken so far if they are more.
  std::size_t to_halve = 0;
  /// If set, the steps allowed for each tenfold fall, after a grace of `to_halve`.
  std::size_t for_a_digit = 0;
  /// If set, the supersolution gets this grace and a tenth of the pace. Its residual does not fall
  /// until the sweeps have crossed the chain.
  std::size_t to_cross = 0;
  /// The steps after which no further round of refinement is begun.
  std::size_t in_all = std::numeric_limits<std::size_t>::max();

  StagnationCriterion for_the_supersolution() const {
    return to_cross > 0 ? StagnationCriterion{to_cross, 10 * for_a_digit} : *this;
  }
};

/// Follows the norm of the residual, and says when to stop.
class ConvergenceMonitor {
 public:
  ConvergenceMonitor(double start, double target, StagnationCriterion criterion,
                     const SolveOptions& options, const Communicator& communicator)
      : start_(start),
        target_(target),
        criterion_(criterion),
        options_(options),
        communicator_(communicator) {}

  /// Records a step. False once the target is met, or progress or time has run out.
  bool goes_on(double norm);

  /// `wants_pause` may end the solve, but is asked only once there is progress worth keeping.
  void pause_if(std::function<bool()> wants_pause) { wants_pause_ = std::move(wants_pause); }
  bool has_paused() const { return has_paused_; }

  bool is_met(double norm) const { return norm <= target_; }
  double target() const { return target_; }
  double norm() const { return norm_; }
  std::size_t steps() const { return steps_; }
  bool has_stagnated() const { return has_stagnated_; }

 private:
  double start_;
  double target_;
  StagnationCriterion criterion_;
  const SolveOptions& options_;
  const Communicator& communicator_;
  double norm_ = start_;
  double best_ = start_;
  std::size_t steps_ = 0;
  std::size_t step_of_best_ = 0;
  bool has_stagnated_ = false;
  std::function<bool()> wants_pause_;
  bool has_paused_ = false;
};

class LinearSolver {
 public:
  LinearSolver() = default;
  LinearSolver(const LinearSolver&) = delete;
  LinearSolver& operator=(const LinearSolver&) = delete;
  virtual ~LinearSolver() = default;

  /// False if `adapt` is of no use to it.
  virtual bool adapts() const { return true; }

  /// A start that suits it better than the same flow through all states, or nothing.
  virtual Vector first_guess() { return {}; }

  /// Tells the solver the best guess so far of the distribution, which is positive and of any
  /// scale.
  virtual void adapt(Vector&& /*distribution*/) {}

  /// A better guess than the one given to `adapt`, if the solver has found one on the way.
  virtual Vector better_guess() const { return {}; }

  /// Adds some x to `solution` until `monitor` has seen enough of the largest |residual + x Q| *
  /// weight. The residual is used up.
  virtual void solve(Vector& residual, const Vector& weights, Vector& solution,
                     ConvergenceMonitor& monitor) = 0;
};

/// A fixed linear map that nearly solves the system.
class Preconditioner {
 public:
  Preconditioner() = default;
  Preconditioner(const Preconditioner&) = delete;
  Preconditioner& operator=(const Preconditioner&) = delete;
  virtual ~Preconditioner() = default;

  virtual void adapt(Vector&& /*distribution*/) {}
  virtual Vector better_guess() const { return {}; }

  /// Sets `step` so that `product` = -step Q is near `residual`. Its sweeps yield the product for
  /// free.
  virtual void apply(const Vector& residual, Vector& step, Vector& product) = 0;
};

}  // namespace sojourn
