#include "engine/solve_options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "engine/errors.hpp"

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

std::string format_bytes(double bytes) {
  constexpr std::array units{"bytes", "KiB", "MiB", "GiB", "TiB", "PiB"};
  std::size_t unit = 0;
  // From here on, three digits would be printed as 1e+03.
  constexpr double thousand = 999.5;
  for (; bytes >= thousand && unit + 1 < units.size(); ++unit) bytes /= 1024;
  if (!(bytes < thousand)) return "1000 PiB or more";
  return fmt::format("{:.3g} {}", bytes, units.at(unit));
}

}  // namespace sojourn
