#include <fmt/core.h>

#include <cmath>
#include <string>

#include "engine/core/errors.hpp"
#include "engine/petsc/handle.hpp"
#include "engine/petsc/petsc_backend.hpp"

namespace sojourn::petsc {
namespace {

bool user_configures_the_solver() {
  char* text = nullptr;
  check(PetscOptionsGetAll(nullptr, &text));
  const std::string options = fmt::format(" {}", text);
  check(PetscFree(text));
  return options.find(" -ksp_") != std::string::npos || options.find(" -pc_") != std::string::npos;
}

std::size_t own_size_of(Vec vector) {
  PetscInt size = 0;
  check(VecGetLocalSize(vector, &size));
  return static_cast<std::size_t>(size);
}

template <class Use>
void read(Vec vector, const Use& use) {
  const double* values = nullptr;
  check(VecGetArrayRead(vector, &values));
  use(std::span(values, own_size_of(vector)));
  check(VecRestoreArrayRead(vector, &values));
}

template <class Use>
void write(Vec vector, const Use& use) {
  double* values = nullptr;
  check(VecGetArrayWrite(vector, &values));
  use(std::span(values, own_size_of(vector)));
  check(VecRestoreArrayWrite(vector, &values));
}

void wrap(const double* values, std::size_t size, Vec* vector) {
  check(VecCreateMPIWithArray(PETSC_COMM_WORLD, 1, static_cast<PetscInt>(size), PETSC_DECIDE,
                              values, vector));
}

/// A KSP asks for work vectors that Richardson's iteration in place never uses. PETSc would fill
/// them with zeros, and so triple the memory.
PetscErrorCode duplicate_untouched(Vec model, Vec* copy) {
  return callback([&] {
    const std::size_t size = own_size_of(model);
    double* values = nullptr;
    check(PetscMalloc(size * sizeof(double), &values));
    wrap(nullptr, size, copy);
    check(VecReplaceArray(*copy, values));
  });
}

/// PETSc keeps every operation as a function without arguments.
template <class Function>
auto operation(Function* function) {
  return reinterpret_cast<void (*)()>(function);
}

class KspShellSolver final : public ShellSolver {
 public:
  KspShellSolver() : works_in_place_(!user_configures_the_solver()) { configure(); }

  void improve(ShellSystem& system) override {
    system_ = &system;
    // On some ranks alone the size may stay as it was.
    const std::span<double> iterate = system.iterate();
    int is_resized = matrix_ == nullptr || iterate.size() != size_ ? 1 : 0;
    MPI_Allreduce(MPI_IN_PLACE, &is_resized, 1, MPI_INT, MPI_MAX, PETSC_COMM_WORLD);
    if (is_resized != 0) resize(iterate.size());
    works_in_place_ ? relax(iterate) : correct();
  }

  std::size_t work_vectors() const override {
    if (works_in_place_) return 0;
    PetscInt steps = 0;
    check(KSPGetTolerances(ksp_, nullptr, nullptr, nullptr, &steps));
    // A method may keep two for each step, and GMRES takes them ten at a time.
    return 2 * static_cast<std::size_t>(std::min<PetscInt>(steps, 30)) + 14;
  }

  std::string name() const override {
    KSPType method = nullptr;
    check(KSPGetType(ksp_, &method));
    return fmt::format("PETSc's {}", method);
  }

 private:
  void configure() {
    check(KSPCreate(PETSC_COMM_WORLD, ksp_.place()));
    PC preconditioner = nullptr;
    check(KSPGetPC(ksp_, &preconditioner));
    check(PCSetType(preconditioner, PCSHELL));
    check(PCShellSetContext(preconditioner, this));
    check(PCShellSetName(preconditioner, "line multigrid"));
    check(PCShellSetApply(preconditioner, precondition));
    if (works_in_place_) {
      check(PCShellSetApplyRichardson(preconditioner, relax_iterate));
      check(KSPSetType(ksp_, KSPRICHARDSON));
      check(KSPSetInitialGuessNonzero(ksp_, PETSC_TRUE));
      check(KSPSetTolerances(ksp_, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT, 1));
      return;
    }
    // The scales of a correction hold only for a few digits, so it is soon posed anew.
    constexpr PetscInt steps = 4;
    check(KSPSetTolerances(ksp_, PETSC_DEFAULT, 0, PETSC_DEFAULT, steps));
    check_options(KSPSetFromOptions(ksp_));
    // Some of the others would try to find the matrix's entries, one column at a time.
    if (!has_type(preconditioner, PCSHELL) && !has_type(preconditioner, PCNONE)) {
      throw InputError(
          "-pc_type: a QBD has no stored matrix, so it takes only shell or "
          "none");
    }
  }

  void resize(std::size_t size) {
    size_ = size;
    if (matrix_ != nullptr) configure();
    const auto rows = static_cast<PetscInt>(size);
    check(MatCreateShell(PETSC_COMM_WORLD, rows, rows, PETSC_DETERMINE, PETSC_DETERMINE, this,
                         matrix_.place()));
    check(MatShellSetOperation(matrix_, MATOP_MULT, operation(multiply)));
    check(KSPSetOperators(ksp_, matrix_, matrix_));
    if (works_in_place_) {
      wrap(nullptr, size, solution_.place());
      check(VecSetOperation(solution_, VECOP_DUPLICATE, operation(duplicate_untouched)));
      check(duplicate_untouched(solution_, right_side_.place()));
    } else {
      check(MatCreateVecs(matrix_, solution_.place(), right_side_.place()));
    }
  }

  void relax(std::span<double> iterate) {
    check(VecPlaceArray(solution_, iterate.data()));
    check(KSPSolve(ksp_, right_side_, solution_));
    check(VecResetArray(solution_));
  }

  void correct() {
    // A first step gives the iterate the sizes by which a correction is scaled.
    system_->relax();
    write(right_side_, [&](std::span<double> values) { system_->pose_correction(values); });
    check(VecSet(solution_, 0));
    check(KSPSolve(ksp_, right_side_, solution_));
    PetscReal size = 0;
    check(VecNorm(solution_, NORM_1, &size));
    if (!std::isfinite(size)) return;
    read(solution_, [&](std::span<const double> values) { system_->correct(values); });
  }

  static ShellSystem& system_of(PC preconditioner) {
    KspShellSolver* solver = nullptr;
    check(PCShellGetContext(preconditioner, static_cast<void*>(&solver)));
    return *solver->system_;
  }

  static PetscErrorCode multiply(Mat matrix, Vec from, Vec to) {
    return callback([&] {
      KspShellSolver* solver = nullptr;
      check(MatShellGetContext(matrix, static_cast<void*>(&solver)));
      read(from, [&](auto x) { write(to, [&](auto y) { solver->system_->multiply(x, y); }); });
    });
  }

  static PetscErrorCode precondition(PC preconditioner, Vec from, Vec to) {
    return callback([&] {
      ShellSystem& system = system_of(preconditioner);
      read(from, [&](auto x) { write(to, [&](auto y) { system.precondition(x, y); }); });
    });
  }

  /// The system knows its right side, and its iterate is the storage of the solution.
  static PetscErrorCode relax_iterate(PC preconditioner, Vec /*right_side*/, Vec /*solution*/,
                                      Vec /*work*/, PetscReal /*relative*/, PetscReal /*absolute*/,
                                      PetscReal /*divergent*/, PetscInt steps,
                                      PetscBool /*starts_at_zero*/, PetscInt* steps_taken,
                                      PCRichardsonConvergedReason* reason) {
    return callback([&] {
      for (PetscInt step = 0; step < steps; ++step) system_of(preconditioner).relax();
      *steps_taken = steps;
      *reason = PCRICHARDSON_CONVERGED_ITS;
    });
  }

  bool works_in_place_;
  ShellSystem* system_ = nullptr;
  std::size_t size_ = 0;
  OwnedMat matrix_;
  OwnedVec solution_;
  OwnedVec right_side_;
  OwnedKsp ksp_;
};

}  // namespace

std::unique_ptr<ShellSolver> PetscBackend::shell_solver() const {
  return std::make_unique<KspShellSolver>();
}

}  // namespace sojourn::petsc
