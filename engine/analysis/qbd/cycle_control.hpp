#pragma once

#include <functional>

#include "engine/analysis/qbd/line_multigrid.hpp"
#include "engine/linear/shell.hpp"

namespace sojourn::qbd {

/// A standing says how far a solution is from its goal.
struct Standing {
  /// The error as a multiple of the one wanted.
  double error_ratio;
  bool is_done;
};

/// Repeats multigrid cycles, and grows more careful when they converge badly: first it gives up
/// over-relaxation, then it adds Anderson's acceleration. What it learns lasts from run to run.
class CycleControl {
 public:
  /// A back end's `solver`, if there is one, takes the steps, with the cycle as its preconditioner.
  explicit CycleControl(const SolveOptions& options, ShellSolver* solver = nullptr)
      : options_(options), solver_(solver) {}

  /// Cycles until `judge` is content, and returns false if that stalls or time runs out. The
  /// solution that is left has been judged. `spare_bytes` is what the acceleration may take.
  bool run(LineMultigrid& multigrid, PoissonSolution<>& solution, double spare_bytes,
           const std::function<Standing()>& judge);

  std::size_t cycles() const { return cycles_; }

 private:
  enum class Care { over_relaxed, plain, accelerated };

  const SolveOptions& options_;
  ShellSolver* solver_;
  Care care_ = Care::over_relaxed;
  std::size_t cycles_ = 0;
  /// The logarithm of the factor by which a cycle has lately reduced the error.
  double log_rate_ = 0;
};

}  // namespace sojourn::qbd
