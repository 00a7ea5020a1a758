// Eigen's BiCGSTAB on the singular balance equations. The option is `diagonal`, or
// `ilut DROP_TOLERANCE FILL_FACTOR`.
#include <Eigen/IterativeLinearSolvers>

#include "bench/peers/drivers/referee.hpp"

namespace sojourn::peers {
namespace {

// Eigen runs a product in parallel only if the matrix is stored by rows.
using Matrix = Eigen::SparseMatrix<double, Eigen::RowMajor>;

struct RunIsOver : std::exception {};

/// Eigen has no monitor, but it applies the preconditioner twice a step.
template <class Preconditioner>
struct Watched : Preconditioner {
  std::function<void(long)> before_step;
  mutable long calls = 0;

  auto solve(const Eigen::VectorXd& residual) const {
    if (calls++ % 2 == 0) before_step(calls / 2);
    return Preconditioner::solve(residual);
  }
};

/// Solves for a correction to the uniform distribution, since Eigen answers a zero right side with
/// zero.
template <class Preconditioner>
void iterate(const Eigen::Map<const Matrix>& matrix, Referee& referee,
             const std::function<void(Preconditioner&)>& configure) {
  Eigen::VectorXd correction = Eigen::VectorXd::Zero(matrix.rows());
  Eigen::VectorXd distribution = Eigen::VectorXd::Ones(matrix.rows());
  const Eigen::VectorXd residual = -(matrix * distribution);
  const auto judge = [&](long step) {
    referee.pause();
    distribution = correction.array() + 1;
    if (referee.ends_with({distribution.data(), static_cast<std::size_t>(distribution.size())},
                          step))
      throw RunIsOver();
  };
  Eigen::BiCGSTAB<Matrix, Watched<Preconditioner>> solver;
  solver.preconditioner().before_step = judge;
  configure(solver.preconditioner());
  solver.setTolerance(0).compute(matrix);
  try {
    correction = solver.solve(residual);
    judge(solver.iterations());
  } catch (const RunIsOver&) {
    return;
  }
}

void solve(const Arguments& arguments) {
  const std::size_t states = count_states(arguments.at(0));
  Referee referee(arguments, 0, states);
  const PackedRows rows = PackedRows::read(arguments.at(0), 0, states);
  const auto size = static_cast<Eigen::Index>(states);
  const Eigen::Map<const Matrix> matrix(size, size, rows.starts.back(), rows.starts.data(),
                                        rows.columns.data(), rows.values.data());
  referee.start();
  if (arguments.at(3) == "ilut") {
    iterate<Eigen::IncompleteLUT<double>>(matrix, referee, [&](auto& factors) {
      factors.setDroptol(std::stod(arguments.at(4)));
      factors.setFillfactor(std::stoi(arguments.at(5)));
    });
  } else {
    iterate<Eigen::DiagonalPreconditioner<double>>(matrix, referee, [](auto&) {});
  }
  referee.report();
}

}  // namespace
}  // namespace sojourn::peers

int main(int argc, char** argv) {
  return sojourn::peers::run_program(argc, argv, sojourn::peers::solve);
}
