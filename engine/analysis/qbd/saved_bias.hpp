#pragma once

#include <optional>

#include "engine/analysis/qbd/poisson_equation.hpp"
#include "engine/analysis/solution.hpp"
#include "engine/checkpoint/chain_progress.hpp"

namespace sojourn::qbd {

/// What the checkpoint, if there is one, holds of a problem. All ranks call together.
class SavedBias {
 public:
  /// Both must outlive this.
  SavedBias(const ExcessProblem& problem, const SolveOptions& options);

  /// Returns the result of an earlier run, if it meets the tolerance.
  std::optional<Solution> result() const;
  void finish(const Solution& result);

  /// Returns the number of levels of the solution that an earlier run has left.
  std::optional<std::size_t> levels() const;
  /// Fills in the own lines, which must have so many levels, and the gain.
  void restore(PoissonSolution<>& solution) const;
  void save_if_due(const PoissonSolution<>& solution);

 private:
  OwnRows rows() const;

  const ExcessProblem& problem_;
  const SolveOptions& options_;
  ChainProgress progress_;
};

}  // namespace sojourn::qbd
