#include "engine/analysis/qbd/shell_cycles.hpp"

#include <cmath>
#include <utility>

#include "engine/core/solve_summary.hpp"
#include "engine/core/vectors.hpp"

namespace sojourn::qbd {

std::size_t ShellCycles::advance(bool over_relax) {
  over_relaxes_ = over_relax;
  solver_.improve(*this);
  return std::exchange(cycles_, 0);
}

double ShellCycles::solutions_for(const ShellSolver& solver) {
  // The step, its rewards, the scales, and the coarser grids.
  constexpr double own = 5;
  return solver.work_vectors() == 0 ? 0 : own + static_cast<double>(solver.work_vectors());
}

std::span<double> ShellCycles::iterate() {
  return solution_.bias.all().first(multilevel_.phases().size() * solution_.bias.stride());
}

void ShellCycles::relax() {
  multilevel_.cycle(solution_, over_relaxes_);
  ++cycles_;
}

void ShellCycles::prepare_corrections() {
  const LineEquations& original = multilevel_.equations();
  const PhaseProcess& phases = multilevel_.phases();
  LineEquations equations(original.chain, Lines<>(phases.size(), original.levels));
  equations.time_above = original.time_above;
  corrector_.emplace(std::move(equations), multilevel_.hierarchy(), options_);
  step_.bias = Lines<>(phases.held(), original.levels);
  scales_.resize(iterate().size());
  if (const auto phase = phases.likeliest_if_own()) {
    gain_entry_ = *phase * step_.bias.stride() + multilevel_.likely_level();
  }
}

void ShellCycles::pose_correction(std::span<double> right_side) {
  if (!corrector_) prepare_corrections();
  gain_scale_ = std::max(std::abs(solution_.gain), negligible);
  const double least = gain_scale_ * multilevel_.step_time();
  const std::span<const double> bias = iterate();
  for_each_entry(bias.size(),
                 [&](std::size_t i) { scales_[i] = std::max(std::abs(bias[i]), least); });
  scaled_residual(multilevel_.equations(), solution_, 1, right_side);
}

void ShellCycles::scaled_residual(const LineEquations& equations, const PoissonSolution<>& solution,
                                  double sign, std::span<double> result) const {
  const std::size_t stride = solution.bias.stride();
  const std::vector<double> weights(equations.leaving.size(), sign * multilevel_.step_time());
  for_each_block(weights.size(), solution.bias.lines_in_a_block(), [&](auto begin, auto end) {
    for (auto phase = static_cast<StateIndex>(begin); phase < end; ++phase) {
      const std::span<double> line = result.subspan(phase * stride, stride);
      std::ranges::fill(line, 0);
      sum_residuals(equations, solution, {&phase, 1}, weights, line.data());
      for (std::size_t n = 0; n < stride; ++n) line[n] /= scales_[phase * stride + n];
    }
  });
}

void ShellCycles::unscale(std::span<const double> correction) {
  const std::span<double> bias = step_.bias.all();
  for_each_entry(correction.size(), [&](std::size_t i) { bias[i] = correction[i] * scales_[i]; });
  if (gain_entry_) bias[*gain_entry_] = 0;
  step_.gain =
      gain_scale_ * multilevel_.communicator().sum(gain_entry_ ? correction[*gain_entry_] : 0);
  multilevel_.fetch_ghosts(step_.bias);
}

// NOLINTBEGIN(bugprone-unchecked-optional-access): a correction is posed first
void ShellCycles::multiply(std::span<const double> correction, std::span<double> product) {
  unscale(correction);
  corrector_->rewards().set_to_zero();
  scaled_residual(corrector_->equations(), step_, -1, product);
}

void ShellCycles::precondition(std::span<const double> residual, std::span<double> correction) {
  const std::span<double> rewards = corrector_->rewards().all();
  const double rate = 1 / multilevel_.step_time();
  for_each_entry(rewards.size(),
                 [&](std::size_t i) { rewards[i] = residual[i] * scales_[i] * rate; });
  step_.bias.set_to_zero();
  step_.gain = 0;
  corrector_->cycle(step_, over_relaxes_);
  ++cycles_;

  const std::span<const double> bias = step_.bias.all();
  const double shift = multilevel_.communicator().sum(gain_entry_ ? bias[*gain_entry_] : 0);
  const std::size_t stride = step_.bias.stride();
  for_each_entry(correction.size(), [&](std::size_t i) {
    correction[i] = i % stride < step_.bias.levels() ? (bias[i] - shift) / scales_[i] : 0;
  });
  if (gain_entry_) correction[*gain_entry_] = step_.gain / gain_scale_;
}
// NOLINTEND(bugprone-unchecked-optional-access)

void ShellCycles::correct(std::span<const double> correction) {
  unscale(correction);
  const std::span<double> bias = solution_.bias.all();
  for_each_entry(bias.size(), [&](std::size_t i) { bias[i] += step_.bias.all()[i]; });
  solution_.gain += step_.gain;
}

}  // namespace sojourn::qbd
