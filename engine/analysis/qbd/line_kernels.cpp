#include "engine/analysis/qbd/line_kernels.hpp"

#include <array>
#include <cstring>
#include <numeric>
#include <utility>

#include "engine/core/vector_width.hpp"

// Vectors cross no function boundary once `run_vectorised` has flattened a kernel.
#pragma GCC diagnostic ignored "-Wpsabi"

namespace sojourn::qbd {
namespace {

template <std::size_t Width>
struct Lanes {
  using Vector [[gnu::vector_size(Width * sizeof(double))]] = double;
  /// Wrapped, for a vector type loses its attribute when it is a template argument.
  struct Square {
    Vector rows[Width];  // NOLINT(modernize-avoid-c-arrays)
  };

  static Vector load(const double* from) {
    Vector vector;
    std::memcpy(&vector, from, sizeof vector);
    return vector;
  }

  static void store(double* to, const Vector& vector) { std::memcpy(to, &vector, sizeof vector); }

  template <std::size_t First, std::size_t... Lane>
  static Vector interleave(const Vector& a, const Vector& b,
                           std::index_sequence<Lane...> /*lanes*/) {
    return __builtin_shufflevector(a, b, (First + Lane / 2 + Lane % 2 * Width)...);
  }

  /// Loads `Width` rows, `stride` apart, and transposes them by log2(Width) perfect shuffles.
  static Square load_transposed(const double* from, std::size_t stride) {
    constexpr auto lanes = std::make_index_sequence<Width>();
    Square square;
    for (std::size_t i = 0; i < Width; ++i) square.rows[i] = load(from + i * stride);
    for (std::size_t done = 1; done < Width; done *= 2) {
      const Square before = square;
      for (std::size_t i = 0; i < Width / 2; ++i) {
        square.rows[2 * i] = interleave<0>(before.rows[i], before.rows[i + Width / 2], lanes);
        square.rows[2 * i + 1] =
            interleave<Width / 2>(before.rows[i], before.rows[i + Width / 2], lanes);
      }
    }
    return square;
  }
};

/// Aligned space for one thread. It stays in the cache from one call to the next.
double* scratch(std::size_t doubles) {
  thread_local LargeArray<double> space;
  if (space.size() < doubles) space.resize(doubles);
  return space.data();
}

template <std::size_t Width, std::size_t Vectors>
void gather_levels(const LineEquations& equations, const PoissonSolution<>& solution,
                   std::size_t phase, std::size_t level, double* line) {
  using L = Lanes<Width>;
  const auto targets = equations.chain.phases->generator.targets(phase);
  const auto rates = equations.chain.phases->generator.rates(phase);
  typename L::Vector sums[Vectors];  // NOLINT(modernize-avoid-c-arrays)
  for (std::size_t v = 0; v < Vectors; ++v) {
    sums[v] = L::load(equations.rewards_of(phase) + level + v * Width) - solution.gain;
  }
  for (std::size_t k = 0; k < targets.size(); ++k) {
    const double* other = solution.bias[targets[k]] + level;
    for (std::size_t v = 0; v < Vectors; ++v) sums[v] += rates[k] * L::load(other + v * Width);
  }
  for (std::size_t v = 0; v < Vectors; ++v) L::store(line + level + v * Width, sums[v]);
}

/// The right side of one phase's tridiagonal system: its rewards less the gain, and what it
/// inherits from the other phases.
template <std::size_t Width>
void gather(const LineEquations& equations, const PoissonSolution<>& solution, std::size_t phase,
            double* line) {
  constexpr std::size_t unrolled = 4;
  const std::size_t stride = solution.bias.stride();
  std::size_t level = 0;
  for (; level + unrolled * Width <= stride; level += unrolled * Width) {
    gather_levels<Width, unrolled>(equations, solution, phase, level, line);
  }
  for (; level < stride; level += Width) {
    gather_levels<Width, 1>(equations, solution, phase, level, line);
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
template <std::size_t Width>
void solve_tridiagonal(const BatchRates& rates, std::size_t levels, double* values, double* links) {
  using L = Lanes<Width>;
  using Vector = typename L::Vector;
  constexpr std::size_t vectors = lines_in_a_batch / Width;
  // This is the probability of leaving before rising.
  Vector escape[vectors]{};  // NOLINT(modernize-avoid-c-arrays)
  Vector last[vectors]{};    // NOLINT(modernize-avoid-c-arrays)
  for (std::size_t n = 0; n < levels; ++n) {
    const double rising = n + 1 < levels ? 1 : 0;
    for (std::size_t v = 0; v < vectors; ++v) {
      const std::size_t lane = v * Width;
      const std::size_t place = n * lines_in_a_batch + lane;
      const Vector all_busy = L::load(&rates.down_limit[lane]);
      const Vector unlimited = static_cast<double>(n) * L::load(&rates.down_per_level[lane]);
      const Vector down = unlimited < all_busy ? unlimited : all_busy;
      const Vector up = rising * L::load(&rates.up[lane]);
      const Vector leaving = L::load(&rates.leaving[lane]) + down * escape[v];
      const Vector time = 1 / (leaving + up);
      escape[v] = leaving * time;
      last[v] = (L::load(values + place) + down * last[v]) * time;
      L::store(values + place, last[v]);
      L::store(links + place, up * time);
    }
  }
  for (std::size_t n = levels - 1; n-- > 0;) {
    for (std::size_t v = 0; v < vectors; ++v) {
      const std::size_t place = n * lines_in_a_batch + v * Width;
      last[v] = L::load(values + place) + L::load(links + place) * last[v];
      L::store(values + place, last[v]);
    }
  }
}

template <std::size_t Width>
void relax_batch(const LineEquations& equations, std::span<const StateIndex> phases,
                 double relaxation, PoissonSolution<>& solution) {
  using L = Lanes<Width>;
  const std::size_t levels = solution.bias.levels();
  const std::size_t stride = solution.bias.stride();
  const std::size_t batch = lines_in_a_batch * stride;
  double* by_line = scratch(2 * batch);
  double* by_level = by_line + batch;

  for (std::size_t lane = 0; lane < phases.size(); ++lane) {
    gather<Width>(equations, solution, phases[lane], by_line + lane * stride);
  }
  std::fill(by_line + phases.size() * stride, by_line + batch, 0);
  for (std::size_t lane = 0; lane < lines_in_a_batch; lane += Width) {
    for (std::size_t n = 0; n < stride; n += Width) {
      const auto square = L::load_transposed(by_line + lane * stride + n, stride);
      for (std::size_t i = 0; i < Width; ++i) {
        L::store(by_level + (n + i) * lines_in_a_batch + lane, square.rows[i]);
      }
    }
  }

  solve_tridiagonal<Width>(BatchRates(equations, phases), levels, by_level, by_line);
  std::fill(by_level + levels * lines_in_a_batch, by_level + batch, 0);

  for (std::size_t lane = 0; lane < phases.size(); lane += Width) {
    for (std::size_t n = 0; n < stride; n += Width) {
      const auto square =
          L::load_transposed(by_level + n * lines_in_a_batch + lane, lines_in_a_batch);
      for (std::size_t i = 0; i < Width; ++i) {
        if (lane + i >= phases.size()) break;
        double* bias = solution.bias[phases[lane + i]] + n;
        L::store(bias, relaxation * square.rows[i] + (1 - relaxation) * L::load(bias));
      }
    }
  }
}

template <std::size_t Width>
void add_residual(const LineEquations& equations, const PoissonSolution<>& solution,
                  std::size_t phase, double weight, double* __restrict sum) {
  double* __restrict line = scratch(solution.bias.stride());
  gather<Width>(equations, solution, phase, line);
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

/// Where a line is a single number, vectors would only add work.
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

}  // namespace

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
  run_vectorised([&]<std::size_t Width>() {
    for (std::size_t first = 0; first < phases.size(); first += lines_in_a_batch) {
      const auto batch = phases.subspan(first, std::min(lines_in_a_batch, phases.size() - first));
      relax_batch<Width>(equations, batch, relaxation, solution);
    }
  });
}

void sum_residuals(const LineEquations& equations, const PoissonSolution<>& solution,
                   std::span<const StateIndex> phases, std::span<const double> weights,
                   double* sum) {
  std::fill_n(sum, solution.bias.levels(), 0);
  if (solution.bias.levels() == 1) {
    for (const StateIndex p : phases) *sum += weights[p] * scalar_residual(equations, solution, p);
    return;
  }
  run_vectorised([&]<std::size_t Width>() {
    for (const StateIndex phase : phases) {
      add_residual<Width>(equations, solution, phase, weights[phase], sum);
    }
  });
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
