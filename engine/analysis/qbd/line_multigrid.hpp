#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "engine/analysis/qbd/aggregation.hpp"
#include "engine/analysis/qbd/line_kernels.hpp"
#include "engine/core/solve_options.hpp"

namespace sojourn::qbd {

template <class Real>
class LevelReduction;

/// A multigrid cycle for Poisson's equation on a QBD. It coarsens only the phases and relaxes whole
/// lines of levels, so its rate depends little on the number of phases, the depth or the load. Over
/// several ranks it does the same sums, with the coarsest grid on the root.
///
/// It is apart from the multilevel preconditioner of linear/, which needs a stored matrix. On a
/// link of 13 million states this took 3.7 s in 120 MB, and the fastest solver of the stored matrix
/// that was measured, PETSc's BiCGStab with ILU, took 123 s in 5.8 GB.
class LineMultigrid {
 public:
  /// `hierarchy` must outlive this.
  LineMultigrid(LineEquations equations, const Hierarchy& hierarchy, const SolveOptions& options);
  LineMultigrid(const LineMultigrid&) = delete;
  LineMultigrid& operator=(const LineMultigrid&) = delete;
  ~LineMultigrid();

  /// Improves `solution` by one cycle. Its ghosts must be up to date, and are left so.
  void cycle(PoissonSolution<>& solution, bool over_relax);
  void fetch_ghosts(Lines<>& lines) const { grids_.front().ghosts.fetch(lines); }

  const LineEquations& equations() const { return grids_.front().equations; }
  /// The rewards may be changed between cycles, if the equations store them.
  Lines<>& rewards() { return grids_.front().equations.rewards; }
  const Hierarchy& hierarchy() const { return hierarchy_; }
  const PhaseProcess& phases() const { return *equations().chain.phases; }
  const Communicator& communicator() const { return phases().communicator(); }

  std::size_t likely_level() const { return likely_level_; }
  /// The mean time between two transitions in a likely state.
  double step_time() const { return step_time_; }

  /// Returns the bytes that the grids and one solution take on this rank.
  static double bytes_needed(const PhaseProcess& phases, const Hierarchy& hierarchy, double levels);

 private:
  struct Grid {
    LineEquations equations;
    const Colouring* colouring = nullptr;
    GhostLines ghosts;
    std::optional<std::size_t> likely_phase;
    /// How often the next finer grid calls on this one in a cycle.
    int visits = 1;
    /// The correction that this grid works out for the next finer one.
    PoissonSolution<> correction;

    void sweep(PoissonSolution<>& solution, double relaxation) const;
  };

  void cycle(std::size_t depth, PoissonSolution<>& solution, bool over_relax);
  void solve_coarsest(PoissonSolution<>& solution) const;

  const Hierarchy& hierarchy_;
  std::vector<Grid> grids_;
  std::unique_ptr<LevelReduction<double>> coarsest_;
  std::size_t likely_level_;
  double step_time_;
};

}  // namespace sojourn::qbd
