#pragma once

#include <deque>

#include "engine/analysis/qbd/poisson_equation.hpp"

namespace sojourn::qbd {

/// Anderson's acceleration of a fixed-point iteration. On a linear one it is a truncated GMRES
/// (Walker and Ni, "Anderson acceleration for fixed-point iterations"), and so removes the few
/// errors that a cycle reduces slowly or even amplifies.
class Anderson {
 public:
  /// It stores two solutions for each step that it remembers.
  Anderson(const PhaseProcess& phases, std::size_t steps) : phases_(&phases), most_steps_(steps) {}

  void before_step(const PoissonSolution<>& solution);

  /// Replaces the step's result by the mixture of recent results whose mixed changes are least.
  /// Each change counts relative to its bias, or to `least_size` if that is larger.
  void after_step(PoissonSolution<>& solution, double least_size);

 private:
  struct Step {
    PoissonSolution<> result;
    Lines<> change;
  };

  const PhaseProcess* phases_;
  std::size_t most_steps_;
  std::deque<Step> steps_;
};

}  // namespace sojourn::qbd
