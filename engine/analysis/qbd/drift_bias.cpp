#include "engine/analysis/qbd/drift_bias.hpp"

#include <cmath>
#include <limits>
#include <utility>

#include "engine/analysis/qbd/cycle_control.hpp"
#include "engine/core/rounding.hpp"

namespace sojourn::qbd {
namespace {

/// The phases that are far less likely than the likeliest, the less rare first.
std::vector<StateIndex> rare_phases(const PhaseProcess& phases) {
  constexpr double log_rarity = 20;
  const double limit =
      phases.at_likeliest([&](std::size_t p) { return phases.log_distribution[p]; }) - log_rarity;
  std::vector<StateIndex> rare;
  for (StateIndex phase = 0; phase < phases.size(); ++phase) {
    if (phases.log_distribution[phase] < limit) rare.push_back(phase);
  }
  std::ranges::stable_sort(rare, std::greater(),
                           [&](StateIndex p) { return phases.log_distribution[p]; });
  return rare;
}

}  // namespace

std::vector<double> solve_drift_bias(const Qbd& chain, const Hierarchy& hierarchy, double wanted,
                                     const SolveOptions& options) {
  const SparseGenerator& generator = chain.phases->generator;
  const Communicator& communicator = chain.phases->communicator();
  const std::size_t phases = chain.phases->size();
  LineEquations equations({.phases = chain.phases, .level_rates = std::vector<LevelRates>(phases)},
                          Lines<>(phases, 1));
  for (std::size_t p = 0; p < phases; ++p) equations.rewards[p][0] = chain.level_rates[p].drift();
  LineMultigrid multigrid(std::move(equations), hierarchy, options);
  PoissonSolution<> solution{.bias = Lines<>(chain.phases->held(), 1)};
  const std::span<double> drift_bias = solution.bias.all();
  const auto residual_at = [&](std::size_t p) {
    return scalar_residual(multigrid.equations(), solution, p);
  };
  // The cycles serve rare phases badly, but the proof needs the bias of the drift in all. From
  // those the chain heads for likelier ones, so sweeps outwards from the bulk soon settle them.
  const std::vector<StateIndex> rare = rare_phases(*chain.phases);
  const auto settle_rare_phases = [&] {
    constexpr int most_sweeps = 200;
    double largest = 2 * wanted;
    for (int sweep = 0; sweep < most_sweeps && largest > wanted / 2; ++sweep) {
      largest = 0;
      for (const StateIndex p : rare) {
        const double residual = residual_at(p);
        drift_bias[p] += residual / generator.exit_rate(p);
        largest = std::max(largest, std::abs(residual));
      }
      multigrid.fetch_ghosts(solution.bias);
      largest = communicator.max(largest);
    }
  };
  const auto standing = [&] {
    double largest = 0;
    for (std::size_t p = 0; p < phases; ++p) largest = worse(largest, std::abs(residual_at(p)));
    largest = communicator.worst(largest);
    return Standing{largest / wanted, largest <= wanted};
  };
  // That costs more than a cycle, so it waits until the cycles alone have stopped making way.
  double last_error_ratio = std::numeric_limits<double>::infinity();
  bool needs_sweeps = false;
  CycleControl(options).run(multigrid, solution, options.memory_left(), [&] {
    const Standing now = standing();
    needs_sweeps =
        needs_sweeps || now.error_ratio > std::exchange(last_error_ratio, now.error_ratio) / 4;
    if (now.is_done || !needs_sweeps) return now;
    settle_rare_phases();
    return standing();
  });
  multigrid.fetch_ghosts(solution.bias);
  return {drift_bias.begin(), drift_bias.end()};
}

}  // namespace sojourn::qbd
