// How a chain whose matrix is never stored is offered to a back end's iterations.
#pragma once

#include <cstddef>
#include <span>
#include <string>

namespace sojourn {

/// Linear equations with an iterate. Vectors are this rank's part, and all ranks call together.
class ShellSystem {
 public:
  ShellSystem() = default;
  ShellSystem(const ShellSystem&) = delete;
  ShellSystem& operator=(const ShellSystem&) = delete;
  virtual ~ShellSystem() = default;

  virtual std::span<double> iterate() = 0;
  /// One preconditioned Richardson step on the iterate. It works in place and needs no vector.
  virtual void relax() = 0;

  /// Poses the equations for a correction of the iterate, and gives their right side.
  virtual void pose_correction(std::span<double> right_side) = 0;
  virtual void multiply(std::span<const double> correction, std::span<double> product) = 0;
  virtual void precondition(std::span<const double> residual, std::span<double> correction) = 0;
  virtual void correct(std::span<const double> correction) = 0;
};

class ShellSolver {
 public:
  ShellSolver() = default;
  ShellSolver(const ShellSolver&) = delete;
  ShellSolver& operator=(const ShellSolver&) = delete;
  virtual ~ShellSolver() = default;

  /// Takes a few steps. The system may differ from call to call.
  virtual void improve(ShellSystem& system) = 0;

  /// The vectors that it works with. If there are none, it only relaxes the iterate.
  virtual std::size_t work_vectors() const = 0;
  /// The name is for the summary.
  virtual std::string name() const = 0;
};

}  // namespace sojourn
