#pragma once

#include "engine/analysis/stationary/saved_distribution.hpp"
#include "engine/analysis/stationary/supersolution.hpp"
#include "engine/linear/linear_solver.hpp"

namespace sojourn {

/// Iterative refinement with a proof. It keeps the iterate and the supersolution, so one linear
/// solver can take over from another without losing either.
class Refinement {
 public:
  enum class Ending {
    solved,
    stalled,  ///< or broke down, or ran out of time
    at_rounding_floor,
  };

  /// `guess` is a rough distribution, or empty; a saved distribution takes its place. The ranks of
  /// the generator do everything together.
  Refinement(const ExplicitOperator& generator, const Goal& goal, std::span<const double> guess,
             const SolveOptions& options, SavedDistribution& saved);

  std::size_t steps() const { return steps_; }

  Ending run(LinearSolver& solver, StagnationCriterion criterion);

  /// What has been proved, which may be nothing.
  Enclosure take_enclosure();

  /// What this takes at most, beyond the operator and the linear solver.
  static constexpr double bytes_for_a_state = 56;

 private:
  struct Attempt {
    bool improved;
    bool has_stagnated;
    bool has_paused;
  };

  bool out_of_time() const { return generator_.communicator().out_of_time(options_); }
  std::size_t busiest_state() const;
  double flow(std::size_t state) const;
  double total_flow(const Vector& guess) const;
  double least_flow_that_counts() const;
  bool weights_are_stale() const;
  void renew_weights();
  bool resume();
  void save_if_due();
  void take_first_guess();
  void adapt_solver();
  bool follow_guesses(double settled);

  Attempt solve(Vector& residual, double target, StagnationCriterion criterion, Vector& solution,
                std::function<bool()> wants_pause = {});
  bool add_correction(const Vector& correction);
  bool correct(Vector residual, double target);
  bool find_supersolution();
  std::optional<Ending> close_in();
  Ending refine();

  const ExplicitOperator& generator_;
  Prover prover_;
  const Goal& goal_;
  const SolveOptions& options_;
  SavedDistribution& saved_;
  LinearSolver* solver_ = nullptr;
  StagnationCriterion criterion_;
  std::size_t steps_ = 0;

  Iterate x_;
  /// A state's residual counts relative to its flow, or to the least flow that matters to the goal.
  Vector weights_;
  double least_flow_ = 0;
  bool has_been_corrected_ = false;
  bool is_resumed_ = false;
  /// Whether x has been improved since it was last saved.
  bool is_unsaved_ = false;
  /// The ratio before the latest correction by this solver and under this supersolution.
  double last_ratio_ = 0;
  Enclosure solved_;
};

}  // namespace sojourn
