#include <fmt/core.h>

#include "engine/petsc/jump_matrix.hpp"
#include "engine/petsc/petsc_backend.hpp"

namespace sojourn::petsc {
namespace {

constexpr int gmres_restart = 30;
/// An overlap with more rows than this, for each own one, costs more time than it saves, and could
/// bring most of the matrix to every rank.
constexpr double most_overlap = 0.25;

class KspSolver final : public LinearSolver {
 public:
  KspSolver(const SparseGenerator& chain, const Vector& exit_rates, const KrylovPlan& plan)
      : communicator_(chain.communicator()), exit_rates_(exit_rates), jumps_(chain, exit_rates) {
    check(KSPCreate(PETSC_COMM_WORLD, ksp_.place()));
    check(KSPSetOperators(ksp_, jumps_.matrix(), jumps_.matrix()));
    check(KSPSetType(ksp_, plan.method == KrylovPlan::Method::gmres ? KSPGMRES : KSPBCGS));
    check(KSPGMRESSetRestart(ksp_, gmres_restart));
    check(KSPSetTolerances(ksp_, 0, 0, PETSC_DEFAULT, PETSC_MAX_INT));
    check(KSPGetPC(ksp_, &pc_));
    check(PCSetType(pc_, PCASM));
    check(PCASMSetOverlap(pc_, has_narrow_borders() ? 1 : 0));
    check_options(KSPSetFromOptions(ksp_));
    prefer_the_right_side();
    check(KSPSetConvergenceTest(ksp_, judge_step, this, nullptr));
    check(MatCreateVecs(jumps_.matrix(), step_.place(), right_side_.place()));
    check(VecDuplicate(step_, left_over_.place()));
    check(VecDuplicate(step_, scratch_.place()));
    if (has_type(pc_, PCASM)) set_up_block(chain, plan);
  }

  std::string name() const {
    KSPType method = nullptr;
    PCType preconditioner = nullptr;
    check(KSPGetType(ksp_, &method));
    check(PCGetType(pc_, &preconditioner));
    return fmt::format("PETSc's {} with {}{} on {} rank{}", method, preconditioner, block_name_,
                       communicator_.size(), communicator_.size() == 1 ? "" : "s");
  }

  bool adapts() const override { return false; }

  void solve(Vector& residual, const Vector& weights, Vector& solution,
             ConvergenceMonitor& monitor) override {
    jumps_.scale_to(weights);
    run_ = {.weights = &weights, .monitor = &monitor, .unit = monitor.norm()};
    set_right_side(residual, weights);
    // A method that breaks down or reaches its own limit starts again from where it is.
    while (true) {
      run_.gauge = 0;
      check(KSPSolve(ksp_, right_side_, step_));
      add_step(step_, solution);
      if (run_.has_ended) return;
      check(MatMult(jumps_.matrix(), step_, left_over_));
      check(VecAXPY(right_side_, -1, left_over_));
      if (!monitor.goes_on(norm_of(right_side_))) return;
    }
  }

 private:
  struct Run {
    const Vector* weights = nullptr;
    ConvergenceMonitor* monitor = nullptr;
    /// The right side is divided by this, to keep its squares within range.
    double unit = 1;
    /// The monitor's norm over PETSc's, when both were last known.
    double gauge = 0;
    bool has_ended = false;
  };

  bool has_narrow_borders() const {
    // The forecast of the fill does not see the overlap, where one such state could fill the block.
    constexpr std::size_t hub = 100;
    PetscInt neighbours = 0;
    check(MatGetGhosts(jumps_.matrix(), &neighbours, nullptr));
    // A few rows cost nothing, and a small chain has no others.
    constexpr double few = 5000;
    const double allowed = std::max(few, most_overlap * static_cast<double>(exit_rates_.size()));
    return communicator_.all(jumps_.most_neighbours() <= hub &&
                             static_cast<double>(neighbours) <= allowed);
  }

  /// A method then minimises the weighted residual itself. Some can only take the left.
  void prefer_the_right_side() {
    PetscBool is_chosen = PETSC_FALSE;
    check(PetscOptionsHasName(nullptr, nullptr, "-ksp_pc_side", &is_chosen));
    if (is_chosen == PETSC_TRUE) return;
    for (const char* type : {KSPBCGS, KSPBCGSL, KSPGMRES, KSPLGMRES}) {
      if (has_type<KSP>(ksp_, type)) check(KSPSetPCSide(ksp_, PC_RIGHT));
    }
  }

  /// The blocks exist only once the rest is set up. The user's options then have the last word.
  void set_up_block(const SparseGenerator& chain, const KrylovPlan& plan) {
    check(KSPSetUp(ksp_));
    PetscInt count = 0;
    KSP* blocks = nullptr;
    check(PCASMGetSubKSP(pc_, &count, nullptr, &blocks));
    const auto entries = static_cast<double>(chain.transitions() + chain.own_states() + 1);
    const double growth = plan.fill == 0 ? 1 : 1 + entries_of_fill(chain) / entries;
    for (KSP block : std::span(blocks, static_cast<std::size_t>(count))) {
      PC factors = nullptr;
      check(KSPGetPC(block, &factors));
      if (!plan.factorises) check(PCSetType(factors, PCSOR));
      check(PCFactorSetLevels(factors, plan.fill));
      check(PCFactorSetFill(factors, growth));
      check_options(KSPSetFromOptions(block));
      PCType type = nullptr;
      check(PCGetType(factors, &type));
      block_name_ = fmt::format(" and {}", type);
      if (!has_type(factors, PCILU)) continue;
      PetscInt levels = 0;
      check(PCFactorGetLevels(factors, &levels));
      block_name_ += fmt::format("({})", levels);
    }
  }

  /// Only a right side that sums to 0 has a solution. Rounding spoils that, and the leak would
  /// magnify it, so the excess is taken from the states in proportion to their flows.
  void set_right_side(const Vector& residual, const Vector& weights) {
    const auto total = [&](const auto& term) {
      return communicator_.sum(sum_entries(weights.size(), term));
    };
    const auto excess = static_cast<double>(
        total([&](std::size_t i) { return static_cast<long double>(residual[i]); }) /
        total([&](std::size_t i) { return 1 / weights[i]; }));
    double* values = nullptr;
    check(VecGetArrayWrite(right_side_, &values));
    for_each_entry(weights.size(), [&](std::size_t i) {
      values[i] = (residual[i] - excess / weights[i]) * jumps_.scales()[i] / run_.unit;
    });
    check(VecRestoreArrayWrite(right_side_, &values));
  }

  void add_step(Vec step, Vector& solution) const {
    const double* values = nullptr;
    check(VecGetArrayRead(step, &values));
    for_each_entry(solution.size(), [&](std::size_t i) {
      solution[i] += values[i] * run_.unit / jumps_.scales()[i] / exit_rates_[i];
    });
    check(VecRestoreArrayRead(step, &values));
  }

  double norm_of(Vec residual) const {
    const Vector& weights = *run_.weights;
    const double* values = nullptr;
    check(VecGetArrayRead(residual, &values));
    const Largest largest = sum_entries(weights.size(), [&](std::size_t i) {
      return Largest{std::abs(values[i]) * (weights[i] / jumps_.scales()[i])};
    });
    check(VecRestoreArrayRead(residual, &values));
    return run_.unit * communicator_.worst(largest.size);
  }

  /// The monitor wants the largest entry of the residual, which costs half a step. So it is mostly
  /// given PETSc's own norm, to scale.
  bool goes_on(PetscInt step, double own_norm) {
    if (step == 0) {
      run_.gauge = run_.monitor->norm() / own_norm;
      return true;
    }
    constexpr PetscInt steps_between_looks = 10;
    double norm = run_.gauge * own_norm;
    if (step % steps_between_looks == 0 || !(norm > run_.monitor->target())) {
      Vec residual = nullptr;
      check(KSPBuildResidual(ksp_, scratch_, left_over_, &residual));
      norm = norm_of(residual);
      run_.gauge = norm / own_norm;
    }
    run_.has_ended = !run_.monitor->goes_on(norm);
    return !run_.has_ended;
  }

  static PetscErrorCode judge_step(KSP /*ksp*/, PetscInt step, PetscReal norm,
                                   KSPConvergedReason* reason, void* solver) {
    return callback([&] {
      const bool goes_on = static_cast<KspSolver*>(solver)->goes_on(step, norm);
      *reason = goes_on ? KSP_CONVERGED_ITERATING : KSP_CONVERGED_ITS;
    });
  }

  const Communicator& communicator_;
  const Vector& exit_rates_;
  JumpMatrix jumps_;
  OwnedKsp ksp_;
  PC pc_ = nullptr;
  std::string block_name_;
  OwnedVec right_side_;
  OwnedVec step_;
  OwnedVec left_over_;
  OwnedVec scratch_;
  Run run_;
};

}  // namespace

void PetscBackend::check_index_range(double count, std::string_view what) const {
  petsc::check_index_range(count, what);
}

SparseSolver PetscBackend::sparse_solver(const SparseGenerator& chain, const Vector& exit_rates,
                                         const KrylovPlan& plan) const {
  auto solver = std::make_unique<KspSolver>(chain, exit_rates, plan);
  std::string name = chain.communicator().text_of(0, solver->name());
  return {std::move(solver), std::move(name)};
}

double PetscBackend::bytes_for_sparse_solver(const SparseGenerator& chain,
                                             const KrylovPlan& plan) const {
  constexpr double bytes_for_an_entry = sizeof(double) + sizeof(PetscInt);
  const auto own = static_cast<double>(chain.own_states());
  const double rows = own + static_cast<double>(chain.ghosts().size());
  const double entries = static_cast<double>(chain.transitions()) + own;
  const double overlap = std::min(rows / std::max(own, 1.0), 1 + most_overlap);
  // The block is a copy of its rows, and the factors are another.
  const double in_block = 2 * entries + (plan.fill > 0 ? entries_of_fill(chain) : 0);
  const double vectors = plan.method == KrylovPlan::Method::gmres ? gmres_restart + 18 : 20;
  return bytes_for_an_entry * (entries + overlap * in_block) + vectors * sizeof(double) * rows;
}

}  // namespace sojourn::petsc
