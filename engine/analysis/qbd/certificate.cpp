#include "engine/analysis/qbd/certificate.hpp"

#include <cmath>

#include "engine/core/checked_sum.hpp"
#include "engine/core/vector_width.hpp"

namespace sojourn::qbd {
namespace {

// With s >= |g|, the weight function is
//     Y = s + f + share (rare phase + rare level + steep bias + rare pair / 4),
// and E[Y] <= mean_in_gains s + mean_in_errors E|r|.
constexpr double share = 0.25;
constexpr double mean_in_gains = 2.9;
constexpr double mean_in_errors = 1.6;

/// This floor keeps scales and rates away from 0, and lies well below any value that counts.
constexpr double tiny = negligible / 100;
/// Every residual counts as at least this large, which covers every error of underflow.
constexpr double least_residual = 1e-305;
/// A weight function may always be made smaller. This keeps it finite.
constexpr double largest_exponent = 300;

struct Ratios {
  double solver = 0;
  double tail = 0;
};

/// With unlimited servers the level would be Poisson and independent of the phase. If the chain is
/// that system but for the waiting that f counts, this returns 1 / P(level) in it, and else zeros.
std::vector<double> rarities_without_waiting(const ExcessProblem& problem, std::size_t levels) {
  std::vector<double> rarities(levels);
  const Communicator& communicator = problem.communicator();
  const std::vector<LevelRates>& own = problem.chain.level_rates;
  const LevelRates some = own.empty() ? LevelRates() : own.front();
  const LevelRates first{communicator.max(some.up), communicator.max(some.down_per_level)};
  bool is_that_system = !problem.chain.max_level && first.up > 0 && first.down_per_level > 0;
  for (std::size_t phase = 0; is_that_system && phase < own.size(); ++phase) {
    const LevelRates& rates = own[phase];
    is_that_system = rates.up == first.up && rates.down_per_level == first.down_per_level &&
                     problem.thresholds[phase] * rates.down_per_level <= rates.down_limit;
  }
  if (!communicator.all(is_that_system)) return rarities;
  const double load = first.up / first.down_per_level;
  double log_rarity = load;
  for (std::size_t n = 0; n < levels; ++n) {
    if (n > 0) log_rarity += std::log(static_cast<double>(n) / load);
    rarities[n] = std::exp(std::min(log_rarity, 700.0));
  }
  return rarities;
}

template <class Real>
class Inspector {
 public:
  Inspector(const ExcessProblem& problem, const PoissonSolution<Real>& solution,
            std::span<const TailFit<Real>> tail, const TailDecay& decay, double least_scale)
      : problem_(problem),
        bias_(solution.bias),
        gain_(solution.gain),
        tail_(tail),
        decay_(decay),
        scale_(std::max({magnitude(gain_), least_scale, tiny})),
        log_phases_(std::log(static_cast<double>(problem.phases().total()))),
        level_rarities_(rarities_without_waiting(problem, bias_.levels())),
        level_numbers_(bias_.levels()),
        level_growth_(bias_.levels() + 1) {
    for (std::size_t n = 0; n < bias_.levels(); ++n) level_numbers_[n] = static_cast<double>(n);
    for (std::size_t n = 0; n <= bias_.levels(); ++n) {
      level_growth_[n] = std::exp(-decay.rate * static_cast<double>(bias_.levels() - n));
    }
    measure_bias();
  }

  double scale() const { return scale_; }

  Ratios inspect(std::size_t begin, std::size_t end) const {
    const std::size_t levels = bias_.levels();
    Sums sums{std::vector<Real>(levels), std::vector<double>(levels), std::vector<Real>(levels)};
    std::vector<double> worst(levels);
    Ratios ratios;
    for (std::size_t phase = begin; phase < end; ++phase) {
      const double rate = add_up_residuals(phase, sums);
      ratios.tail = worse(ratios.tail, compare(phase, rate, sums, worst));
    }
    for (const double ratio : worst) ratios.solver = worse(ratios.solver, ratio);
    return ratios;
  }

 private:
  /// For each level of one phase, over the transitions that stay below the tail.
  struct Sums {
    std::vector<Real> change;   // of rate * (change of bias)
    std::vector<double> swing;  // of its absolute value
    std::vector<Real> highest;  // the largest bias of the state and its neighbours
  };

  /// The steep-bias term measures the bias from just below its least value, on a logarithmic scale.
  void measure_bias() {
    using Range = std::pair<Real, Real>;
    const auto join = [](Range a, Range b) {
      return Range{std::min(a.first, b.first), std::max(a.second, b.second)};
    };
    const std::span<const Real> all = bias_.all();
    const auto [least, most] = reduce_blocks(
        all.size(), light_block, Range{0, 0},
        [&](std::size_t begin, std::size_t end) {
          Range range{0, 0};
          for (std::size_t i = begin; i < end; ++i) range = join(range, {all[i], all[i]});
          return range;
        },
        join);
    least_bias_ = problem_.communicator().min(least);
    const Real range = problem_.communicator().max(most) - least_bias_;
    bias_floor_ = scale_ / problem_.phases().at_likeliest([&](std::size_t phase) {
      return problem_.phases().generator.exit_rate(phase) + problem_.chain.level_rates[phase].up +
             tiny;
    });
    log_range_ = 1 + std::log(magnitude(range) + bias_floor_) - std::log(bias_floor_);
  }

  /// Fills `sums`, and returns a bound on the total rate of their transitions.
  double add_up_residuals(std::size_t phase, Sums& sums) const {
    const Real* __restrict own = bias_[phase];
    Real* __restrict change = sums.change.data();
    double* __restrict swing = sums.swing.data();
    Real* __restrict highest = sums.highest.data();
    const auto add = [&](std::size_t n, double rate, Real neighbour) {
      const Real term = rate * (neighbour - own[n]);
      change[n] += term;
      swing[n] += magnitude(term);
      highest[n] = highest[n] < neighbour ? neighbour : highest[n];
    };
    const std::size_t top = bias_.top();
    for (std::size_t n = 0; n <= top; ++n) {
      change[n] = 0;
      swing[n] = 0;
      highest[n] = own[n];
    }

    const LevelRates rates = problem_.chain.level_rates[phase];
    for (std::size_t n = 0; n < top; ++n) add(n, rates.up, own[n + 1]);
    for (std::size_t n = 1; n <= top; ++n) {
      add(n, std::min(level_numbers_[n] * rates.down_per_level, rates.down_limit), own[n - 1]);
    }
    const SparseGenerator& generator = problem_.phases().generator;
    const auto targets = generator.targets(phase);
    for (std::size_t k = 0; k < targets.size(); ++k) {
      const double rate = generator.rates(phase)[k];
      const Real* __restrict other = bias_[targets[k]];
      for (std::size_t n = 0; n <= top; ++n) add(n, rate, other[n]);
    }
    return generator.exit_rate(phase) + rates.up + rates.down_limit + tiny;
  }

  /// Raises `worst` to the ratio at each level, and returns the ratio above the top.
  double compare(std::size_t phase, double rate, Sums& sums, std::vector<double>& worst) const {
    const PhaseProcess& phases = problem_.phases();
    const std::size_t top = bias_.top();
    const auto scaled = [&](double exponent) {
      return share * std::exp(std::min(std::log(scale_) + exponent, largest_exponent));
    };
    const double log_rarity = -phases.log_distribution[phase] - log_phases_;
    const double by_phase = scale_ + scaled(log_rarity);
    const double by_pair =
        std::min(scaled(log_rarity - std::log(static_cast<double>(top + 1))), share) / 4;
    const double by_level =
        decay_.is_proved()
            ? scaled(decay_.log_weights[phase] + decay_.rate * static_cast<double>(top + 1))
            : 0;
    const double steepness = share / (2 * rate * log_range_);
    const double rounding =
        residual_rounding<Real>(static_cast<double>(phases.generator.targets(phase).size()) + 5);
    const double threshold = problem_.thresholds[phase];

    const auto ratio_at = [&](std::size_t n, Real further, double further_error) {
      const double reward = std::max(0.0, level_numbers_[n] - threshold);
      const double swing = sums.swing[n];
      const double residual = magnitude(sums.change[n] + further + (reward - gain_)) +
                              rounding * (swing + reward + scale_) + further_error;
      const double height = magnitude(sums.highest[n] - least_bias_) + bias_floor_;
      return residual / (by_phase + reward + by_level * level_growth_[n] +
                         std::min(by_pair * level_rarities_[n], share / 4) +
                         steepness * swing * (swing / height));
    };
    // A NaN must stick, and this form of it can be vectorised.
    const auto raise = [](double& value, double ratio) {
      value = (ratio <= value ? value : ratio) + 0 * value;
    };
    for (std::size_t n = 0; n < top; ++n) raise(worst[n], ratio_at(n, 0, least_residual));
    if (tail_.empty()) {
      raise(worst[top], ratio_at(top, 0, least_residual));
      return 0;
    }

    const TailFit<Real>& fit = tail_[phase];
    const double up = problem_.chain.level_rates[phase].up;
    const double step_error = fit.first_step_error + rounding * magnitude(fit.first_step);
    raise(worst[top], ratio_at(top, up * fit.first_step, up * step_error + least_residual));
    // From one level above the top on, the weight function grows by at least 1 a level.
    const double first_weight = by_phase + problem_.reward(phase, top + 1) + by_level;
    const auto ratio_with = [&](const LinearBound& further) {
      const double growth = fit.residual_growth + further.growth;
      return worse(worse(0, growth), (fit.residual + further.constant + growth) / first_weight);
    };
    return std::min(ratio_with(fit.further[0]), ratio_with(fit.further[1]));
  }

  const ExcessProblem& problem_;
  const Lines<Real>& bias_;
  Real gain_;
  std::span<const TailFit<Real>> tail_;
  const TailDecay& decay_;
  double scale_;
  double log_phases_;
  std::vector<double> level_rarities_;
  std::vector<double> level_numbers_;
  /// The rare-level term at each level, relative to the first level above the top.
  std::vector<double> level_growth_;
  Real least_bias_ = 0;
  double bias_floor_ = 0;
  double log_range_ = 0;
};

}  // namespace

double Certificate::ratio_needed(double tolerance) {
  const double relative_bound = tolerance / (1 + tolerance);
  return 0.99 * relative_bound / (mean_in_gains + mean_in_errors * relative_bound);
}

template <class Real>
Certificate certify(const ExcessProblem& problem, const PoissonSolution<Real>& solution,
                    std::span<const TailFit<Real>> tail, const TailDecay& decay,
                    double least_scale) {
  const Inspector<Real> inspector(problem, solution, tail, decay, least_scale);
  const auto join = [](Ratios a, Ratios b) {
    return Ratios{worse(a.solver, b.solver), worse(a.tail, b.tail)};
  };
  const Ratios own = reduce_blocks(
      problem.phases().size(), solution.bias.lines_in_a_block(), Ratios{},
      [&](std::size_t begin, std::size_t end) {
        Ratios block;
        if constexpr (std::is_same_v<Real, double>) {
          run_vectorised([&]<std::size_t>() { block = inspector.inspect(begin, end); });
        } else {
          block = inspector.inspect(begin, end);
        }
        return block;
      },
      join);
  const Ratios ratios = problem.communicator().all_reduce(own, join);

  Certificate certificate{.solver_ratio = ratios.solver, .tail_ratio = ratios.tail};
  const double ratio = rounded_up(std::max(ratios.solver, ratios.tail));
  if (mean_in_errors * ratio < 0.9) {
    const double relative_bound = mean_in_gains * ratio / (1 - mean_in_errors * ratio);
    certificate.mean = {
        // The true mean is not negative, so this can only bring the value closer.
        .value = std::max(0.0, static_cast<double>(solution.gain)),
        .error_bound = rounded_up(inspector.scale() * (relative_bound + unit_roundoff<>)),
        .kind = BoundKind::proved};
  }
  return certificate;
}

#define SOJOURN_INSTANTIATE(Real)                                                  \
  template Certificate certify(const ExcessProblem&, const PoissonSolution<Real>&, \
                               std::span<const TailFit<Real>>, const TailDecay&, double);
SOJOURN_FOR_EACH_PRECISION(SOJOURN_INSTANTIATE)

}  // namespace sojourn::qbd
