#pragma once

#include <memory>
#include <string>

#include "engine/core/communicator.hpp"
#include "engine/linear/krylov_plan.hpp"
#include "engine/linear/linear_solver.hpp"
#include "engine/linear/shell.hpp"

namespace sojourn {

struct SparseSolver {
  std::unique_ptr<LinearSolver> solver;
  /// The name is for the summary.
  std::string name;
};

/// Linear algebra over the ranks of a communicator. Every rank runs the same program on the same
/// input, so all come to each solve, and all get the same values and bounds from it.
class Backend {
 public:
  Backend() = default;
  Backend(const Backend&) = delete;
  Backend& operator=(const Backend&) = delete;
  virtual ~Backend() = default;

  virtual const Communicator& communicator() const = 0;

  /// Throws LimitError, with the remedy, if `count` of `what` are more than can be numbered.
  virtual void check_index_range(double count, std::string_view what) const = 0;

  /// For the equations of an irreducible chain, which must outlive it, as must the exit rates.
  virtual SparseSolver sparse_solver(const SparseGenerator& chain, const Vector& exit_rates,
                                     const KrylovPlan& plan) const = 0;
  /// What that takes on this rank. It does not communicate.
  virtual double bytes_for_sparse_solver(const SparseGenerator& chain,
                                         const KrylovPlan& plan) const = 0;

  virtual std::unique_ptr<ShellSolver> shell_solver() const = 0;
};

/// Throws LimitError if there is a back end, and it cannot number so many.
inline void check_states_for_back_end(double states, const SolveOptions& options) {
  if (options.backend != nullptr) options.backend->check_index_range(states, "states");
}

}  // namespace sojourn
