#include "engine/core/solve_options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "engine/core/communicator.hpp"

#include "engine/core/errors.hpp"

namespace sojourn {
namespace {

struct NamedSolver {
  Solver solver;
  std::string_view name;
  std::string_view description;
};

constexpr std::array named_solvers{
    NamedSolver{Solver::automatic, "auto", "the best method"},
    NamedSolver{Solver::direct, "direct", "elimination"},
    NamedSolver{Solver::iterative, "iterative", "iteration"},
    NamedSolver{Solver::gth, "gth", "sparse GTH"},
    NamedSolver{Solver::dense_gth, "dense-gth", "dense GTH"},
    NamedSolver{Solver::lu, "lu", "sparse LU with refinement"},
    NamedSolver{Solver::bicgstab, "bicgstab", "BiCGStab with ILU"},
    NamedSolver{Solver::bicgstab_multilevel, "bicgstab-multilevel", "BiCGStab with aggregation"},
    NamedSolver{Solver::gmres, "gmres", "GMRES with ILU"},
    NamedSolver{Solver::gmres_multilevel, "gmres-multilevel", "GMRES with aggregation"},
    NamedSolver{Solver::gauss_seidel, "gauss-seidel", "Gauss-Seidel"},
    NamedSolver{Solver::sor, "sor", "SOR"},
    NamedSolver{Solver::power, "power", "the power method"},
    NamedSolver{Solver::bicgstab_mixed, "bicgstab-mixed", "BiCGStab in mixed precision"},
};

}  // namespace

std::string_view name_of(Solver solver) {
  return std::ranges::find(named_solvers, solver, &NamedSolver::solver)->name;
}

std::string_view description_of(Solver solver) {
  return std::ranges::find(named_solvers, solver, &NamedSolver::solver)->description;
}

std::vector<std::string> solver_names() {
  std::vector<std::string> names;
  names.reserve(named_solvers.size());
  for (const NamedSolver& entry : named_solvers) names.emplace_back(entry.name);
  return names;
}

Solver solver_named(std::string_view name) {
  const auto* found = std::ranges::find(named_solvers, name, &NamedSolver::name);
  if (found == named_solvers.end()) {
    throw InputError(fmt::format("there is no solver '{}'; the solvers are {}", name,
                                 fmt::join(solver_names(), ", ")));
  }
  return found->solver;
}

SolveOptions SolveOptions::undistributed() const {
  SolveOptions own = for_a_side_task();
  if (communicator().is_root()) own.checkpoint = checkpoint;
  return own;
}

SolveOptions SolveOptions::for_a_side_task() const {
  SolveOptions own = *this;
  own.ranks = nullptr;
  own.backend = nullptr;
  own.checkpoint = nullptr;
  return own;
}

}  // namespace sojourn
