// PETSc on the singular balance equations, from the uniform distribution. Beside PETSc's own
// options,
// `-sweeps FACTOR` runs plain SOR.
#include <petscksp.h>

#include "bench/peers/drivers/referee.hpp"

namespace sojourn::peers {
namespace {

void check(PetscErrorCode code) {
  if (code != 0) throw std::runtime_error(fmt::format("PETSc gave error {}", code));
}

double total_over_ranks(double value) {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_SUM, PETSC_COMM_WORLD);
  return value;
}

Mat load_rows(const std::filesystem::path& folder, PetscInt begin, PetscInt end, PetscInt states) {
  const PackedRows rows = PackedRows::read(folder, begin, end);
  Mat matrix = nullptr;
  check(MatCreate(PETSC_COMM_WORLD, &matrix));
  check(MatSetSizes(matrix, end - begin, end - begin, states, states));
  check(MatSetType(matrix, MATAIJ));
  // Only the call that suits the number of ranks has an effect.
  for (const auto fill : {MatSeqAIJSetPreallocationCSR, MatMPIAIJSetPreallocationCSR}) {
    check(fill(matrix, rows.starts.data(), rows.columns.data(), rows.values.data()));
  }
  return matrix;
}

bool ends_with(Referee& referee, Vec iterate, PetscInt step) {
  PetscInt size = 0;
  const double* values = nullptr;
  check(VecGetLocalSize(iterate, &size));
  check(VecGetArrayRead(iterate, &values));
  const bool ends = referee.ends_with({values, static_cast<std::size_t>(size)}, step);
  check(VecRestoreArrayRead(iterate, &values));
  return ends;
}

struct ConvergenceMonitor {
  Referee& referee;
  Vec iterate = nullptr;
};

PetscErrorCode judge_step(KSP solver, PetscInt step, PetscReal /*residual*/,
                          KSPConvergedReason* reason, void* context) {
  auto& [referee, iterate] = *static_cast<ConvergenceMonitor*>(context);
  referee.pause();
  check(KSPBuildSolution(solver, iterate, nullptr));
  *reason = ends_with(referee, iterate, step) ? KSP_CONVERGED_ITS : KSP_CONVERGED_ITERATING;
  return 0;
}

/// A method that breaks down starts again from where it is, for as long as it takes steps.
void run_krylov(Mat matrix, Vec zero, Vec distribution, Referee& referee) {
  KSP solver = nullptr;
  check(KSPCreate(PETSC_COMM_WORLD, &solver));
  check(KSPSetOperators(solver, matrix, matrix));
  check(KSPSetInitialGuessNonzero(solver, PETSC_TRUE));
  check(KSPSetTolerances(solver, 0, 0, PETSC_DEFAULT, PETSC_MAX_INT));
  check(KSPSetFromOptions(solver));
  ConvergenceMonitor monitor{referee};
  check(VecDuplicate(distribution, &monitor.iterate));
  check(KSPSetConvergenceTest(solver, judge_step, &monitor, nullptr));
  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  for (PetscInt steps = 2; reason != KSP_CONVERGED_ITS && steps > 1;) {
    check(KSPSolve(solver, zero, distribution));
    check(KSPGetConvergedReason(solver, &reason));
    check(KSPGetIterationNumber(solver, &steps));
  }
  check(VecDestroy(&monitor.iterate));
  check(KSPDestroy(&solver));
}

/// Under a test of convergence, KSP would add a product to each sweep.
void run_sweeps(Mat matrix, Vec zero, Vec distribution, double relaxation, Referee& referee) {
  PetscInt step = 0;
  do {
    check(MatSOR(matrix, zero, relaxation, SOR_LOCAL_FORWARD_SWEEP, 0, 1, 1, distribution));
    referee.pause();
  } while (!ends_with(referee, distribution, ++step));
}

void solve(const Arguments& arguments) {
  auto states = static_cast<PetscInt>(count_states(arguments.at(0)));
  PetscInt own = PETSC_DECIDE;
  PetscInt end = 0;
  check(PetscSplitOwnership(PETSC_COMM_WORLD, &own, &states));
  MPI_Scan(&own, &end, 1, MPIU_INT, MPI_SUM, PETSC_COMM_WORLD);
  Referee referee(arguments, end - own, end, total_over_ranks);
  Mat matrix = load_rows(arguments.at(0), end - own, end, states);
  PetscBool sweeps = PETSC_FALSE;
  PetscReal relaxation = 1;
  check(PetscOptionsGetReal(nullptr, nullptr, "-sweeps", &relaxation, &sweeps));

  referee.start();
  Vec distribution = nullptr;
  Vec zero = nullptr;
  check(MatCreateVecs(matrix, &distribution, &zero));
  check(VecSet(distribution, 1));
  if (sweeps == PETSC_TRUE) {
    run_sweeps(matrix, zero, distribution, relaxation, referee);
  } else {
    run_krylov(matrix, zero, distribution, referee);
  }
  referee.report();
  check(VecDestroy(&distribution));
  check(VecDestroy(&zero));
  check(MatDestroy(&matrix));
}

}  // namespace
}  // namespace sojourn::peers

int main(int argc, char** argv) {
  if (PetscInitialize(&argc, &argv, nullptr, nullptr) != 0) return 1;
  const int status = sojourn::peers::run_program(argc, argv, sojourn::peers::solve);
  return status != 0 ? status : PetscFinalize();
}
