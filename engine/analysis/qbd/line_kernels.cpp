#include "engine/analysis/qbd/line_kernels.hpp"

#include <array>
#include <numeric>
#include <utility>

#include "engine/core/vector_width.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/analysis/qbd/line_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sojourn::qbd::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::ScalableTag<double> doubles;
constexpr std::size_t width = hn::MaxLanes(doubles);
using Vector = hn::Vec<decltype(doubles)>;

HWY_INLINE Vector all(double value) { return hn::Set(doubles, value); }
HWY_INLINE Vector load(const double* from) { return hn::LoadU(doubles, from); }
HWY_INLINE void store(double* to, Vector vector) { hn::StoreU(vector, doubles, to); }

/// Loads `width` rows, `stride` apart, and transposes them by log2(width) inverse perfect shuffles.
HWY_INLINE std::array<Vector, width> load_transposed(const double* from, std::size_t stride) {
  std::array<Vector, width> rows;
  for (std::size_t i = 0; i < width; ++i) rows[i] = load(from + i * stride);
#if HWY_TARGET != HWY_SCALAR
  for (std::size_t done = 1; done < width; done *= 2) {
    const std::array<Vector, width> before = rows;
    for (std::size_t i = 0; i < width / 2; ++i) {
      rows[i] = hn::ConcatEven(doubles, before[2 * i + 1], before[2 * i]);
      rows[i + width / 2] = hn::ConcatOdd(doubles, before[2 * i + 1], before[2 * i]);
    }
  }
#endif
  return rows;
}

/// Aligned space for one thread. It stays in the cache from one call to the next.
double* scratch(std::size_t size) {
  thread_local LargeArray<double> space;
  if (space.size() < size) space.resize(size);
  return space.data();
}

template <std::size_t Vectors>
HWY_INLINE void gather_levels(const LineEquations& equations, const PoissonSolution<>& solution,
                              std::size_t phase, std::size_t level, double* line) {
  const auto targets = equations.chain.phases->generator.targets(phase);
  const auto rates = equations.chain.phases->generator.rates(phase);
  std::array<Vector, Vectors> sums;
  for (std::size_t v = 0; v < Vectors; ++v) {
    sums[v] = load(equations.rewards_of(phase) + level + v * width) - all(solution.gain);
  }
  for (std::size_t k = 0; k < targets.size(); ++k) {
    const double* other = solution.bias[targets[k]] + level;
    for (std::size_t v = 0; v < Vectors; ++v) sums[v] += all(rates[k]) * load(other + v * width);
  }
  for (std::size_t v = 0; v < Vectors; ++v) store(line + level + v * width, sums[v]);
}

/// The right side of one phase's tridiagonal system: its rewards less the gain, and what it
/// inherits from the other phases.
void gather(const LineEquations& equations, const PoissonSolution<>& solution, std::size_t phase,
            double* line) {
  constexpr std::size_t unrolled = 4;
  const std::size_t stride = solution.bias.stride();
  std::size_t level = 0;
  for (; level + unrolled * width <= stride; level += unrolled * width) {
    gather_levels<unrolled>(equations, solution, phase, level, line);
  }
  for (; level < stride; level += width) {
    gather_levels<1>(equations, solution, phase, level, line);
  }
  line[solution.bias.top()] +=
      equations.earned_above[phase] - solution.gain * equations.time_above[phase];
}

/// The rates of a batch, one lane for each line. Unused lanes hold a harmless system.
struct BatchRates {
  using Lane = std::array<double, lines_in_a_batch>;
  Lane leaving{};
  Lane up{};
  Lane down_per_level{};
  Lane down_limit{};

  BatchRates(const LineEquations& equations, std::span<const StateIndex> phases) {
    leaving.fill(1);
    for (std::size_t lane = 0; lane < phases.size(); ++lane) {
      const LevelRates& rates = equations.chain.level_rates[phases[lane]];
      leaving[lane] = equations.leaving[phases[lane]];
      up[lane] = rates.up;
      down_per_level[lane] = rates.down_per_level;
      down_limit[lane] = rates.down_limit;
    }
  }
};

/// The Thomas algorithm in place on `values`, which holds the batch level by level. Pivots are
/// formed as sums, so slow phases lose no digits, and recomputed, which is cheaper than fetching
/// them.
void solve_tridiagonal(const BatchRates& rates, std::size_t levels, double* values, double* links) {
  constexpr std::size_t vectors = lines_in_a_batch / width;
  // `escape` is the probability that the phase ends before the level rises.
  std::array<Vector, vectors> escape;
  std::array<Vector, vectors> last;
  for (std::size_t v = 0; v < vectors; ++v) escape[v] = last[v] = all(0);
  for (std::size_t n = 0; n < levels; ++n) {
    const Vector rising = all(n + 1 < levels ? 1 : 0);
    for (std::size_t v = 0; v < vectors; ++v) {
      const std::size_t lane = v * width;
      const std::size_t place = n * lines_in_a_batch + lane;
      const Vector unlimited = all(static_cast<double>(n)) * load(&rates.down_per_level[lane]);
      const Vector down = hn::Min(unlimited, load(&rates.down_limit[lane]));
      const Vector up = rising * load(&rates.up[lane]);
      const Vector leaving = load(&rates.leaving[lane]) + down * escape[v];
      const Vector time = all(1) / (leaving + up);
      escape[v] = leaving * time;
      last[v] = (load(values + place) + down * last[v]) * time;
      store(values + place, last[v]);
      store(links + place, up * time);
    }
  }
  for (std::size_t n = levels - 1; n-- > 0;) {
    for (std::size_t v = 0; v < vectors; ++v) {
      const std::size_t place = n * lines_in_a_batch + v * width;
      last[v] = load(values + place) + load(links + place) * last[v];
      store(values + place, last[v]);
    }
  }
}

HWY_FLATTEN void relax_batch(const LineEquations& equations, std::span<const StateIndex> phases,
                             double relaxation, PoissonSolution<>& solution) {
  const std::size_t levels = solution.bias.levels();
  const std::size_t stride = solution.bias.stride();
  const std::size_t batch = lines_in_a_batch * stride;
  double* by_line = scratch(2 * batch);
  double* by_level = by_line + batch;

  for (std::size_t lane = 0; lane < phases.size(); ++lane) {
    gather(equations, solution, phases[lane], by_line + lane * stride);
  }
  std::fill(by_line + phases.size() * stride, by_line + batch, 0);
  for (std::size_t lane = 0; lane < lines_in_a_batch; lane += width) {
    for (std::size_t n = 0; n < stride; n += width) {
      const auto square = load_transposed(by_line + lane * stride + n, stride);
      for (std::size_t i = 0; i < width; ++i) {
        store(by_level + (n + i) * lines_in_a_batch + lane, square[i]);
      }
    }
  }

  solve_tridiagonal(BatchRates(equations, phases), levels, by_level, by_line);
  std::fill(by_level + levels * lines_in_a_batch, by_level + batch, 0);

  for (std::size_t lane = 0; lane < phases.size(); lane += width) {
    for (std::size_t n = 0; n < stride; n += width) {
      const auto square = load_transposed(by_level + n * lines_in_a_batch + lane, lines_in_a_batch);
      for (std::size_t i = 0; i < width; ++i) {
        if (lane + i >= phases.size()) break;
        double* bias = solution.bias[phases[lane + i]] + n;
        store(bias, all(relaxation) * square[i] + all(1 - relaxation) * load(bias));
      }
    }
  }
}

HWY_FLATTEN void add_residual(const LineEquations& equations, const PoissonSolution<>& solution,
                              std::size_t phase, double weight, double* __restrict sum) {
  double* __restrict line = scratch(solution.bias.stride());
  gather(equations, solution, phase, line);
  const double* __restrict own = solution.bias[phase];
  const LevelRates rates = equations.chain.level_rates[phase];
  const double leaving = equations.leaving[phase];
  const auto add = [&](int n, double above, double below) {
    const double down = std::min(n * rates.down_per_level, rates.down_limit);
    sum[n] += weight *
              (line[n] - leaving * own[n] + rates.up * (above - own[n]) + down * (below - own[n]));
  };
  const int top = static_cast<int>(solution.bias.top());  // vectors convert from int, not size_t
  add(0, own[1], own[0]);
  for (int n = 1; n < top; ++n) add(n, own[n + 1], own[n - 1]);
  add(top, own[top], own[top - 1]);
}

}  // namespace
}  // namespace sojourn::qbd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sojourn::qbd {

double scalar_residual(const LineEquations& equations, const PoissonSolution<>& solution,
                       std::size_t phase) {
  const auto targets = equations.chain.phases->generator.targets(phase);
  const auto rates = equations.chain.phases->generator.rates(phase);
  const std::span<const double> bias = solution.bias.all();
  double residual = equations.rewards.all()[phase] - solution.gain;
  for (std::size_t k = 0; k < targets.size(); ++k) {
    residual += rates[k] * (bias[targets[k]] - bias[phase]);
  }
  return residual;
}

LineEquations::LineEquations(Qbd of_chain, Lines<> with_rewards)
    : chain(std::move(of_chain)),
      levels(with_rewards.levels()),
      rewards(std::move(with_rewards)),
      leaving(chain.phases->size()),
      time_above(leaving.size()),
      earned_above(leaving.size()) {
  for (std::size_t phase = 0; phase < leaving.size(); ++phase) {
    leaving[phase] = chain.phases->generator.exit_rate(phase);
  }
}

LineEquations::LineEquations(const ExcessProblem& problem, std::size_t with_levels)
    : LineEquations(problem.chain, Lines<>(0, with_levels)) {
  thresholds = problem.thresholds;
  ramp.resize(levels + Lines<>::stride_for(levels));
  std::iota(ramp.begin() + static_cast<std::ptrdiff_t>(levels), ramp.end(), 0);
}

Lines<> LineEquations::all_rewards() const {
  Lines<> lines(leaving.size(), levels);
  for (std::size_t phase = 0; phase < lines.phases(); ++phase) {
    std::copy_n(rewards_of(phase), levels, lines[phase]);
    lines[phase][lines.top()] += earned_above[phase];
  }
  return lines;
}

void relax_lines(const LineEquations& equations, std::span<const StateIndex> phases,
                 double relaxation, PoissonSolution<>& solution) {
  if (solution.bias.levels() == 1) {
    for (const StateIndex phase : phases) {
      solution.bias.all()[phase] +=
          relaxation * scalar_residual(equations, solution, phase) / equations.leaving[phase];
    }
    return;
  }
  for (std::size_t first = 0; first < phases.size(); first += lines_in_a_batch) {
    const auto batch = phases.subspan(first, std::min(lines_in_a_batch, phases.size() - first));
    SOJOURN_DISPATCH(relax_batch)(equations, batch, relaxation, solution);
  }
}

void sum_residuals(const LineEquations& equations, const PoissonSolution<>& solution,
                   std::span<const StateIndex> phases, std::span<const double> weights,
                   double* sum) {
  std::fill_n(sum, solution.bias.levels(), 0);
  if (solution.bias.levels() == 1) {
    for (const StateIndex p : phases) *sum += weights[p] * scalar_residual(equations, solution, p);
    return;
  }
  const auto add_residual = SOJOURN_DISPATCH(add_residual);
  for (const StateIndex p : phases) add_residual(equations, solution, p, weights[p], sum);
}

void add_to_lines(const double* line, double shift, std::span<const StateIndex> phases,
                  Lines<>& lines) {
  run_vectorised([&]<std::size_t>() {
    const std::size_t levels = lines.levels();
    for (const StateIndex phase : phases) {
      double* __restrict own = lines[phase];
      for (std::size_t n = 0; n < levels; ++n) own[n] += line[n] + shift;
    }
  });
}

}  // namespace sojourn::qbd
#endif
