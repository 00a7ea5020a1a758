#pragma once

#include <optional>

#include "engine/analysis/qbd/line_multigrid.hpp"
#include "engine/linear/shell.hpp"

namespace sojourn::qbd {

/// Poisson's equation as a shell matrix, with the multigrid cycle as its preconditioner.
///
/// The bias is free up to a constant, so a correction leaves it alone in one likely state, and has
/// the gain in that entry. Every entry counts relative to the iterate, whose sizes span hundreds of
/// digits.
class ShellCycles final : public ShellSystem {
 public:
  /// All must outlive this.
  ShellCycles(LineMultigrid& multilevel, PoissonSolution<>& solution, ShellSolver& solver,
              const SolveOptions& options)
      : multilevel_(multilevel), solution_(solution), solver_(solver), options_(options) {}

  /// Lets the solver take its steps, and returns the cycles that they took.
  std::size_t advance(bool over_relax);

  /// What corrections take beyond the iterate's own cycles, in solutions.
  static double solutions_for(const ShellSolver& solver);

  std::span<double> iterate() override;
  void relax() override;
  void pose_correction(std::span<double> right_side) override;
  void multiply(std::span<const double> correction, std::span<double> product) override;
  void precondition(std::span<const double> residual, std::span<double> correction) override;
  void correct(std::span<const double> correction) override;

 private:
  void prepare_corrections();
  /// Sets `step_` to a correction in the iterate's own units.
  void unscale(std::span<const double> correction);
  void scaled_residual(const LineEquations& equations, const PoissonSolution<>& solution,
                       double sign, std::span<double> result) const;

  LineMultigrid& multilevel_;
  PoissonSolution<>& solution_;
  ShellSolver& solver_;
  const SolveOptions& options_;
  bool over_relaxes_ = false;
  std::size_t cycles_ = 0;

  /// For equations whose rewards are a residual.
  std::optional<LineMultigrid> corrector_;
  PoissonSolution<> step_;
  std::vector<double> scales_;
  double gain_scale_ = 0;
  /// The entry that has the gain, on the rank that owns it.
  std::optional<std::size_t> gain_entry_;
};

}  // namespace sojourn::qbd
