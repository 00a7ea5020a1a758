#pragma once

#include <memory>
#include <span>
#include <vector>

#include "engine/phase_level/line_kernels.hpp"
#include "engine/phase_level/lumping.hpp"
#include "engine/solve_options.hpp"

namespace sojourn::phase_level {

template <class Real>
class LevelReduction;

/// A multigrid cycle for Poisson's equation. It coarsens only the phases and relaxes whole lines of
/// levels, so its rate depends little on the number of phases, the depth or the load.
class Multilevel {
 public:
  /// `lumpings` must outlive this.
  Multilevel(LineEquations equations, std::span<const Lumping> lumpings,
             const SolveOptions& options);
  Multilevel(const Multilevel&) = delete;
  Multilevel& operator=(const Multilevel&) = delete;
  ~Multilevel();

  /// Improves `solution` by one cycle.
  void cycle(PoissonSolution<>& solution, bool over_relax);

  /// The mean time between two transitions in a likely state.
  double step_time() const;

  /// What this and one solution take.
  static double bytes_needed(std::size_t phases, std::span<const Lumping> lumpings, double levels);

 private:
  struct Grid {
    LineEquations equations;
    /// Sets of phases that no transition joins, which can be relaxed in parallel.
    std::vector<std::vector<StateIndex>> colours;
    std::size_t likely_phase = 0;
    /// How often the next finer grid calls on this one in a cycle.
    int visits = 1;
    /// The correction that this grid works out for the next finer one.
    PoissonSolution<> correction;
  };

  void cycle(std::size_t depth, PoissonSolution<>& solution, bool over_relax);

  std::span<const Lumping> lumpings_;
  std::vector<Grid> grids_;
  std::unique_ptr<LevelReduction<double>> coarsest_;
  std::size_t likely_level_;
};

}  // namespace sojourn::phase_level
