#include "engine/analysis/qbd/line_multigrid.hpp"

#include "engine/analysis/qbd/level_reduction.hpp"
#include "engine/core/root.hpp"

namespace sojourn::qbd {
namespace {

struct Smoothing {
  int sweeps;
  double relaxation;
};

/// The more directions an aggregate spans, the smoother are the errors that it cannot see, and the
/// more they gain from over-relaxation (Yavneh, "On red-black SOR smoothing in multigrid").
Smoothing smoothing_for(double directions) {
  return {.sweeps = static_cast<int>(std::min(4.0, std::round(directions) + 1)),
          .relaxation = std::min(1.5, 1 + 0.7 * (1 - 1 / directions))};
}

LineEquations aggregate_equations(const LineEquations& fine, const Aggregation& aggregation) {
  const auto average = [&](double LevelRates::*rate) {
    return aggregation.average(
        [&](std::size_t phase) { return fine.chain.level_rates[phase].*rate; });
  };
  const std::vector<double> up = average(&LevelRates::up);
  const std::vector<double> down_per_level = average(&LevelRates::down_per_level);
  const std::vector<double> down_limit = average(&LevelRates::down_limit);
  LineEquations coarse({.phases = &aggregation.coarse},
                       Lines<>(aggregation.coarse.held(), fine.levels));
  coarse.time_above =
      aggregation.average([&](std::size_t phase) { return fine.time_above[phase]; });
  for (std::size_t aggregate = 0; aggregate < up.size(); ++aggregate) {
    coarse.chain.level_rates.push_back(
        {up[aggregate], down_per_level[aggregate], down_limit[aggregate]});
  }
  return coarse;
}

}  // namespace

LineMultigrid::LineMultigrid(LineEquations equations, const Hierarchy& hierarchy,
                             const SolveOptions& options)
    : hierarchy_(hierarchy),
      likely_level_(qbd::likely_level(equations.chain, equations.levels - 1,
                                      equations.chain.phases->communicator())),
      step_time_(1 / equations.chain.phases->at_likeliest([&](std::size_t phase) {
        return equations.leaving[phase] + equations.chain.level_rates[phase].up;
      })) {
  const std::size_t levels = equations.levels;
  const auto add_grid = [&](LineEquations own, const Colouring& colouring) -> Grid& {
    const PhaseProcess& phases = *own.chain.phases;
    return grids_.emplace_back(Grid{.equations = std::move(own),
                                    .colouring = &colouring,
                                    .ghosts = {phases, colouring},
                                    .likely_phase = phases.likeliest_if_own()});
  };
  add_grid(std::move(equations), hierarchy.colouring);
  // Two visits make the cycle robust, and are affordable wherever the phases have shrunk threefold.
  std::size_t last_doubled = phases().total();
  for (const Aggregation& aggregation : hierarchy.aggregations) {
    Grid& grid =
        add_grid(aggregate_equations(grids_.back().equations, aggregation), aggregation.colouring);
    grid.correction.bias = Lines<>(aggregation.coarse.held(), levels);
    if (3 * aggregation.coarse.total() <= last_doubled &&
        &aggregation != &hierarchy.aggregations.back()) {
      last_doubled = aggregation.coarse.total();
      grid.visits = 2;
    }
  }
  on_the_root(communicator(), [&] {
    const LineEquations& last = grids_.back().equations;
    coarsest_ =
        std::make_unique<LevelReduction<double>>(last.chain, levels - 1, last.time_above, options);
  });
}

LineMultigrid::~LineMultigrid() = default;

void LineMultigrid::cycle(PoissonSolution<>& solution, bool over_relax) {
  cycle(0, solution, over_relax);
}

void LineMultigrid::solve_coarsest(PoissonSolution<>& solution) const {
  if (coarsest_) coarsest_->solve(grids_.back().equations.all_rewards(), solution);
  solution.gain = communicator().sum(coarsest_ ? solution.gain : 0);
  grids_.back().ghosts.fetch(solution.bias);
}

void LineMultigrid::Grid::sweep(PoissonSolution<>& solution, double relaxation) const {
  const std::size_t block =
      block_count(solution.bias.lines_in_a_block(), lines_in_a_batch) * lines_in_a_batch;
  for (std::size_t colour = 0; colour < colouring->colours.size(); ++colour) {
    const std::span<const StateIndex> phases = colouring->colours[colour];
    for_each_block(phases.size(), block, [&](std::size_t begin, std::size_t end) {
      relax_lines(equations, phases.subspan(begin, end - begin), relaxation, solution);
    });
    ghosts.fetch(solution.bias, colour);
  }
}

void LineMultigrid::cycle(std::size_t depth, PoissonSolution<>& solution, bool over_relax) {
  if (depth == hierarchy_.aggregations.size()) return solve_coarsest(solution);
  const Grid& grid = grids_[depth];
  Grid& coarse = grids_[depth + 1];
  const Aggregation& aggregation = hierarchy_.aggregations[depth];
  const auto for_each_aggregate = [&](const auto& work) {
    const std::size_t aggregates = aggregation.coarse.held();
    const std::size_t block =
        1 + solution.bias.lines_in_a_block() * aggregates / (solution.bias.phases() + 1);
    for_each_block(aggregates, block, [&](std::size_t begin, std::size_t end) {
      for (std::size_t aggregate = begin; aggregate < end; ++aggregate) work(aggregate);
    });
  };

  for_each_aggregate([&](std::size_t aggregate) {
    sum_residuals(grid.equations, solution, aggregation.members_of(aggregate), aggregation.shares,
                  coarse.equations.rewards[aggregate]);
  });
  coarse.ghosts.add_back(coarse.equations.rewards);
  coarse.correction.bias.set_to_zero();
  coarse.correction.gain = 0;
  for (int visit = 0; visit < coarse.visits; ++visit)
    cycle(depth + 1, coarse.correction, over_relax);

  // The bias is free up to a constant. Keeping it 0 in the bulk keeps the digits of a tiny gain.
  const double shift =
      -communicator().sum(grid.likely_phase ? solution.bias[*grid.likely_phase][likely_level_] : 0);
  for_each_aggregate([&](std::size_t aggregate) {
    add_to_lines(coarse.correction.bias[aggregate], shift, aggregation.members_of(aggregate),
                 solution.bias);
  });
  grid.ghosts.fetch(solution.bias);
  solution.gain += coarse.correction.gain;
  const Smoothing smoothing = smoothing_for(aggregation.directions);
  for (int i = 0; i < smoothing.sweeps; ++i) {
    grid.sweep(solution, over_relax ? smoothing.relaxation : 1);
  }
}

double LineMultigrid::bytes_needed(const PhaseProcess& phases, const Hierarchy& hierarchy,
                                   double levels) {
  // A ghost's line also passes through a buffer on either side.
  const auto lines_of = [](const PhaseProcess& grid) {
    return static_cast<double>(grid.held() + 2 * grid.ownership.ghosts.size());
  };
  double lines = lines_of(phases);
  const PhaseProcess* coarsest = &phases;
  for (const Aggregation& aggregation : hierarchy.aggregations) {
    coarsest = &aggregation.coarse;
    lines += 2 * lines_of(*coarsest);
  }
  return lines * (levels + Lines<>::padding) * sizeof(double) +
         LevelReduction<double>::bytes_needed(static_cast<double>(coarsest->size()), levels);
}

}  // namespace sojourn::qbd
