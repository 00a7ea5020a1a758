// The vectorised inner loops of the iterative solver.
#pragma once

#include <span>
#include <vector>

#include "engine/analysis/qbd/poisson_equation.hpp"

namespace sojourn::qbd {

/// Poisson's equation on a QBD, up to a top level.
struct LineEquations {
  LineEquations(Qbd of_chain, Lines<> with_rewards);
  /// Stores no rewards, which halves the memory: each line of them is a piece of one ramp.
  LineEquations(const ExcessProblem& problem, std::size_t levels);

  /// The rewards are readable as far as the stride of a line.
  const double* rewards_of(std::size_t phase) const {
    return ramp.empty() ? rewards[phase]
                        : &ramp[levels - std::min<std::size_t>(levels, thresholds[phase])];
  }
  Lines<> all_rewards() const;

  Qbd chain;
  std::size_t levels;
  Lines<> rewards;
  std::vector<double> ramp;
  std::span<const std::uint32_t> thresholds;
  /// The rate at which each phase ends.
  std::vector<double> leaving;
  /// In each phase, the time spent above the top for each unit of time at the top.
  std::vector<double> time_above;
  /// This is the reward that is earned above the top in that time.
  std::vector<double> earned_above;
};

/// The lines whose tridiagonal systems are solved side by side, in the lanes of two or more
/// vectors.
inline constexpr std::size_t lines_in_a_batch = 16;

/// Solves all levels of each given phase at once, with the other phases' biases held fixed, and
/// moves `relaxation` times that far. No transition may join two of the phases.
void relax_lines(const LineEquations& equations, std::span<const StateIndex> phases,
                 double relaxation, PoissonSolution<>& solution);

/// The residual of one phase if there is only one level, where vectors would only add work.
double scalar_residual(const LineEquations& equations, const PoissonSolution<>& solution,
                       std::size_t phase);

/// Sets the line `sum` to the residuals of the given phases, each times its entry in `weights`.
void sum_residuals(const LineEquations& equations, const PoissonSolution<>& solution,
                   std::span<const StateIndex> phases, std::span<const double> weights,
                   double* sum);

/// Adds `line` and `shift` to the line of each given phase.
void add_to_lines(const double* line, double shift, std::span<const StateIndex> phases,
                  Lines<>& lines);

}  // namespace sojourn::qbd
