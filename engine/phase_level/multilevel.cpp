#include "engine/phase_level/multilevel.hpp"

#include "engine/phase_level/level_reduction.hpp"

namespace sojourn::phase_level {
namespace {

/// A greedy colouring. A lattice in its natural order gets two colours, like a chessboard.
std::vector<std::vector<StateIndex>> colour_phases(const SparseGenerator& generator) {
  const SparseGenerator inflows = generator.transposed();
  std::vector<std::vector<StateIndex>> colours;
  std::vector<std::size_t> colour_of(generator.states());
  std::vector<bool> taken;
  for (StateIndex phase = 0; phase < generator.states(); ++phase) {
    taken.assign(colours.size() + 1, false);
    for (const auto& neighbours : {generator.targets(phase), inflows.targets(phase)}) {
      for (const StateIndex other : neighbours) {
        if (other < phase) taken[colour_of[other]] = true;
      }
    }
    colour_of[phase] = std::find(taken.begin(), taken.end(), false) - taken.begin();
    if (colour_of[phase] == colours.size()) colours.emplace_back();
    colours[colour_of[phase]].push_back(phase);
  }
  return colours;
}

struct Smoothing {
  int sweeps;
  double relaxation;
};

/// The more directions a lump spans, the smoother are the errors that it cannot see, and the more
/// they gain from over-relaxation (Yavneh, "On red-black SOR smoothing in multigrid").
Smoothing smoothing_for(double directions) {
  return {.sweeps = static_cast<int>(std::min(4.0, std::round(directions) + 1)),
          .relaxation = std::min(1.5, 1 + 0.7 * (1 - 1 / directions))};
}

LineEquations lump_equations(const LineEquations& fine, const Lumping& lumping) {
  const auto average = [&](double LevelRates::*rate) {
    return lumping.average([&](std::size_t phase) { return fine.chain.level_rates[phase].*rate; });
  };
  const std::vector<double> up = average(&LevelRates::up);
  const std::vector<double> down_per_level = average(&LevelRates::down_per_level);
  const std::vector<double> down_limit = average(&LevelRates::down_limit);
  LineEquations coarse({.phases = &lumping.coarse}, Lines<>(up.size(), fine.levels));
  coarse.time_above = lumping.average([&](std::size_t phase) { return fine.time_above[phase]; });
  for (std::size_t lump = 0; lump < up.size(); ++lump) {
    coarse.chain.level_rates.push_back({up[lump], down_per_level[lump], down_limit[lump]});
  }
  return coarse;
}

}  // namespace

Multilevel::Multilevel(LineEquations equations, std::span<const Lumping> lumpings,
                       const SolveOptions& options)
    : lumpings_(lumpings), likely_level_(likely_level(equations.chain, equations.levels - 1)) {
  const std::size_t levels = equations.levels;
  // Two visits make the cycle robust, and are affordable wherever the phases have shrunk threefold.
  std::size_t last_doubled = equations.leaving.size();
  grids_.push_back({.equations = std::move(equations)});
  for (const Lumping& lumping : lumpings) {
    grids_.back().likely_phase = grids_.back().equations.chain.phases->likeliest();
    grids_.back().colours = colour_phases(grids_.back().equations.chain.phases->generator);
    const std::size_t phases = lumping.coarse.size();
    const bool doubled = 3 * phases <= last_doubled && &lumping != &lumpings.back();
    if (doubled) last_doubled = phases;
    grids_.push_back({.equations = lump_equations(grids_.back().equations, lumping),
                      .visits = doubled ? 2 : 1,
                      .correction = {.bias = Lines<>(phases, levels)}});
  }
  const LineEquations& last = grids_.back().equations;
  coarsest_ =
      std::make_unique<LevelReduction<double>>(last.chain, levels - 1, last.time_above, options);
}

Multilevel::~Multilevel() = default;

void Multilevel::cycle(PoissonSolution<>& solution, bool over_relax) {
  cycle(0, solution, over_relax);
}

double Multilevel::step_time() const {
  const LineEquations& equations = grids_.front().equations;
  const std::size_t phase = equations.chain.phases->likeliest();
  return 1 / (equations.leaving[phase] + equations.chain.level_rates[phase].up);
}

void Multilevel::cycle(std::size_t depth, PoissonSolution<>& solution, bool over_relax) {
  const Grid& grid = grids_[depth];
  if (depth == lumpings_.size()) return coarsest_->solve(grid.equations.all_rewards(), solution);

  const Lumping& lumping = lumpings_[depth];
  const Smoothing smoothing = smoothing_for(lumping.directions);
  const double relaxation = over_relax ? smoothing.relaxation : 1;
  const std::size_t block = solution.bias.lines_in_a_block();
  const auto sweep = [&] {
    for (const std::span<const StateIndex> colour : grid.colours) {
      for_each_block(colour.size(), block_count(block, lines_in_a_batch) * lines_in_a_batch,
                     [&](std::size_t begin, std::size_t end) {
                       relax_lines(grid.equations, colour.subspan(begin, end - begin), relaxation,
                                   solution);
                     });
    }
  };
  Grid& coarse = grids_[depth + 1];
  const auto for_each_lump = [&](const auto& work) {
    const std::size_t lumps = lumping.coarse.size();
    for_each_block(lumps, block_count(block * lumps, solution.bias.phases()),
                   [&](std::size_t begin, std::size_t end) {
                     for (std::size_t lump = begin; lump < end; ++lump) work(lump);
                   });
  };

  for_each_lump([&](std::size_t lump) {
    sum_residuals(grid.equations, solution, lumping.members_of(lump), lumping.shares,
                  coarse.equations.rewards[lump]);
  });
  coarse.correction.bias.set_to_zero();
  coarse.correction.gain = 0;
  for (int visit = 0; visit < coarse.visits; ++visit)
    cycle(depth + 1, coarse.correction, over_relax);

  // The bias is free up to a constant. Keeping it 0 in the bulk keeps the digits of a tiny gain.
  const double shift = -solution.bias[grid.likely_phase][likely_level_];
  for_each_lump([&](std::size_t lump) {
    add_to_lines(coarse.correction.bias[lump], shift, lumping.members_of(lump), solution.bias);
  });
  solution.gain += coarse.correction.gain;
  for (int i = 0; i < smoothing.sweeps; ++i) sweep();
}

double Multilevel::bytes_needed(std::size_t phases, std::span<const Lumping> lumpings,
                                double levels) {
  auto lines = static_cast<double>(phases);
  for (const Lumping& lumping : lumpings) lines += 2 * static_cast<double>(lumping.coarse.size());
  const std::size_t coarsest = lumpings.empty() ? phases : lumpings.back().coarse.size();
  return lines * (levels + Lines<>::padding) * sizeof(double) +
         LevelReduction<double>::bytes_needed(static_cast<double>(coarsest), levels);
}

}  // namespace sojourn::phase_level
