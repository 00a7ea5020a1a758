#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/analysis/solver_sequence.hpp"
#include "engine/analysis/stationary/gth.hpp"
#include "engine/analysis/stationary/refinement.hpp"
#include "engine/linear/krylov_plan.hpp"
#include "engine/linear/sparse_operator.hpp"

namespace sojourn {

/// When an iteration gives up.
enum class GiveUp { when_slow, when_stalled };

/// The methods for the stationary distribution of one irreducible chain, with what one can hand on
/// to the next: the ordering, the iterate and the supersolution. Each method runs in the sequence,
/// and returns true if no other needs to be tried.
class StationaryMethods {
 public:
  /// `guess` is a rough distribution, or empty. The other arguments must outlive this.
  StationaryMethods(const SparseGenerator& chain, const Goal& goal, const SolveOptions& options,
                    SolverSequence& sequence, std::vector<double> guess);

  // These are for a chain of one process.
  /// The work of elimination; infinite if there is no room even to find out.
  double multiplications();
  /// Does nothing if it has been tried, or would take more than `most_multiplications`.
  bool eliminate(Arithmetic arithmetic, double most_multiplications);
  /// Refines the best distribution so far. `depth` is the number of jumps to the farthest state.
  bool iterate(Solver solver, GiveUp give_up, std::size_t depth);
  /// Whether there is a distribution without a proof, from which `iterate` would start.
  bool has_guess() const { return !guess_.empty(); }

  // These are for a distributed chain.
  bool iterate(KrylovPlan plan);
  bool solve_on_one_rank();

  /// Up to this many states, ordering them costs more than it saves.
  static constexpr std::size_t few_states = 40;

 private:
  SavedDistribution& saved();
  void start_refinement();
  void drop_refinement();
  Solution refine(std::unique_ptr<LinearSolver> solver, StagnationCriterion criterion,
                  const char* stall);
  std::unique_ptr<LinearSolver> make_solver(Solver solver, std::size_t depth,
                                            double spare_bytes) const;

  const SparseGenerator& chain_;
  const Goal& goal_;
  const SolveOptions& options_;
  SolverSequence& sequence_;
  bool eliminates_densely_;
  double states_;
  double transitions_;

  std::optional<Ordering> ordering_;
  std::vector<Arithmetic> eliminated_in_;
  /// A distribution without a proof, from the caller or from an elimination that may have
  /// underflowed.
  std::vector<double> guess_;
  std::unique_ptr<SavedDistribution> saved_;
  std::unique_ptr<SparseOperator> operator_;
  std::unique_ptr<Refinement> refinement_;
  bool iteration_is_spent_ = false;
};

}  // namespace sojourn
