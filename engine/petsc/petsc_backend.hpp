#pragma once

#include "engine/linear/backend.hpp"

namespace sojourn::petsc {

class PetscBackend final : public Backend {
 public:
  /// The communicator is all the ranks of a running Session.
  explicit PetscBackend(const Communicator& communicator) : communicator_(&communicator) {}

  const Communicator& communicator() const override { return *communicator_; }
  void check_index_range(double count, std::string_view what) const override;
  /// A KSP, by default with overlapping Schwarz and incomplete factors.
  SparseSolver sparse_solver(const SparseGenerator& chain, const Vector& exit_rates,
                             const KrylovPlan& plan) const override;
  double bytes_for_sparse_solver(const SparseGenerator& chain,
                                 const KrylovPlan& plan) const override;
  /// Richardson's iteration in place, unless the user gives PETSc options for a KSP or a PC.
  std::unique_ptr<ShellSolver> shell_solver() const override;

 private:
  const Communicator* communicator_;
};

}  // namespace sojourn::petsc
