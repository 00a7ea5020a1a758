#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "engine/core/context.hpp"

namespace sojourn {

enum class Solver {
  automatic,  ///< chosen from the chain; another takes over if it fails
  direct,     ///< the best elimination for the chain
  iterative,  ///< the best iteration for the chain
  // The rest are for plain sparse chains.
  gth,
  dense_gth,
  lu,
  bicgstab,
  bicgstab_multilevel,
  gmres,
  gmres_multilevel,
  gauss_seidel,
  sor,
  power,
  bicgstab_mixed,
};

/// The name is what a user types, and the description what a summary says.
std::string_view name_of(Solver solver);
std::string_view description_of(Solver solver);
std::vector<std::string> solver_names();
/// Throws InputError, listing the names, if there is no such solver.
Solver solver_named(std::string_view name);

/// What is wanted of a solve, and the context in which it runs.
struct SolveOptions : Context {
  /// The error bound wanted, relative to each value.
  double tolerance = 1e-6;
  Solver solver = Solver::automatic;

  SolveOptions with_tolerance(double other) const { return {*this, other, solver}; }
  /// For a chain that each rank solves by itself. The root keeps the checkpoint.
  SolveOptions undistributed() const;
  /// For a solve that is only a small step, and so is neither distributed nor saved.
  SolveOptions for_a_side_task() const;
};

}  // namespace sojourn
