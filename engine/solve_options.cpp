#include "engine/solve_options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "engine/errors.hpp"

namespace sojourn {
namespace {

using NamedSolver = std::pair<Solver, std::string_view>;

constexpr std::array named_solvers{
    NamedSolver{Solver::automatic, "auto"},
    NamedSolver{Solver::direct, "direct"},
    NamedSolver{Solver::iterative, "iterative"},
};

}  // namespace

std::string_view name_of(Solver solver) {
  return std::ranges::find(named_solvers, solver, &NamedSolver::first)->second;
}

std::vector<std::string> solver_names() {
  std::vector<std::string> names;
  names.reserve(named_solvers.size());
  for (const NamedSolver& entry : named_solvers) names.emplace_back(entry.second);
  return names;
}

Solver solver_named(std::string_view name) {
  const auto* found = std::ranges::find(named_solvers, name, &NamedSolver::second);
  if (found == named_solvers.end()) {
    throw InputError(fmt::format("there is no solver '{}'; the solvers are {}", name,
                                 fmt::join(solver_names(), ", ")));
  }
  return found->first;
}

std::string format_bytes(double bytes) {
  constexpr std::array units{"bytes", "KiB", "MiB", "GiB", "TiB", "PiB"};
  std::size_t unit = 0;
  for (; bytes >= 1000 && unit + 1 < units.size(); ++unit) bytes /= 1024;
  return fmt::format("{:.3g} {}", bytes, units.at(unit));
}

}  // namespace sojourn
