// The linear solvers and preconditioners, each in a file of its name. The operator must outlive
// them.
#pragma once

#include <memory>

#include "engine/linear/incomplete_factors.hpp"
#include "engine/linear/linear_solver.hpp"

namespace sojourn {

std::unique_ptr<Preconditioner> make_incomplete_lu(const SparseOperator& flows);
std::unique_ptr<Preconditioner> make_multilevel(const SparseOperator& flows);
/// This one needs products alone. It is for the generator P - I of a chain in discrete time.
std::unique_ptr<Preconditioner> make_neumann(const Operator& generator);

std::unique_ptr<LinearSolver> make_bicgstab(std::unique_ptr<Preconditioner> preconditioner);
/// It works in single precision.
std::unique_ptr<LinearSolver> make_single_bicgstab(const SparseOperator& flows,
                                                   FactorOptions options);
/// From the inner products of a residual and its product: the step that minimises the residual,
/// lengthened where it is so short that BiCGStab would lose its digits (Sleijpen and van der Vorst,
/// "Maintaining convergence properties of BiCGstab methods in finite precision arithmetic").
double choose_omega(double mixed, double of_product, double of_residual);
/// It stores a vector for each step up to a restart.
std::unique_ptr<LinearSolver> make_gmres(std::unique_ptr<Preconditioner> preconditioner,
                                         std::size_t restart);

/// With `over_relax` it estimates the best relaxation. Without, it is Gauss-Seidel.
std::unique_ptr<LinearSolver> make_sor(const SparseOperator& flows, bool over_relax);
std::unique_ptr<LinearSolver> make_power_method(const SparseOperator& flows);

/// Its `adapt` throws std::bad_alloc if memory runs out.
std::unique_ptr<LinearSolver> make_sparse_lu(const SparseOperator& flows);

}  // namespace sojourn
