#include "engine/petsc/petsc_backend.hpp"

#include "engine/petsc/handle.hpp"
#include "engine/petsc/shell_solver.hpp"
#include "engine/petsc/sparse_solver.hpp"

namespace sojourn::petsc {

void PetscBackend::check_index_range(double count, std::string_view what) const {
  petsc::check_index_range(count, what);
}

SparseSolver PetscBackend::sparse_solver(const SparseGenerator& chain, const Vector& exit_rates,
                                         const KrylovPlan& plan) const {
  return make_sparse_solver(chain, exit_rates, plan);
}

double PetscBackend::bytes_for_sparse_solver(const SparseGenerator& chain,
                                             const KrylovPlan& plan) const {
  return petsc::bytes_for_sparse_solver(chain, plan);
}

std::unique_ptr<ShellSolver> PetscBackend::shell_solver() const { return make_shell_solver(); }

}  // namespace sojourn::petsc
