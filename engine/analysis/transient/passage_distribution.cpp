#include "engine/analysis/transient/passage_distribution.hpp"

#include <fmt/format.h>
#include <boost/math/tools/toms748_solve.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <numeric>

#include "engine/analysis/transient/percentile_guess.hpp"
#include "engine/analysis/transient/poisson.hpp"
#include "engine/analysis/transient/problem.hpp"
#include "engine/analysis/transient/transient_distribution.hpp"
#include "engine/core/vectors.hpp"

namespace sojourn::transient {
namespace {

/// The distribution is sought this much more closely than the percentile that is read from it.
constexpr double search_margin = 1e-2;

/// Up to here dense matrices are cheap, and up to there they pay if the jumps are very many.
constexpr double few_states = 200;
constexpr double most_dense_states = 1000;

double sum_of(std::span<const double> values) {
  const auto sum_block = [&](std::size_t begin, std::size_t end) {
    // Four sums do not wait for each other's additions.
    std::array<long double, 4> sums{};
    for (; begin + sums.size() <= end; begin += sums.size()) {
      for (std::size_t k = 0; k < sums.size(); ++k) sums[k] += values[begin + k];
    }
    for (; begin < end; ++begin) sums[0] += values[begin];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
  };
  return static_cast<double>(reduce_blocks(values.size(), light_block, 0.0L, sum_block));
}

}  // namespace

PassageDistribution::PassageDistribution(const AbsorbingChain& chain, const SolveOptions& options)
    : chain_(&chain),
      options_(&options),
      fastest_(fastest_rate(chain.generator)),
      jumps_(chain.generator, fastest_),
      distribution_(start_distribution(chain.start, chain.generator.states())),
      next_(chain.generator.states()),
      summary_{.outcome = Outcome::solved, .method = "uniformisation", .message = ""} {}

bool PassageDistribution::is_recorded(double time, double tolerance) const {
  const double jumps = fastest_ * time;
  const auto states = static_cast<double>(chain_->generator.states());
  const bool suits_squaring =
      states <= few_states || (states <= most_dense_states && jumps > 3 * states * states);
  // With more states than jumps, no other method would be cheaper.
  const bool is_affordable =
      jumps <= few_jumps || (!suits_squaring && (jumps * states <= 2e9 || jumps <= states));
  return is_affordable &&
         (!suits_squaring || rounding_error(4 * jumps * jumps_.roundings(1)) <= tolerance);
}

PassageDistribution::Split PassageDistribution::split_at(double time, double tolerance) {
  if (!summary_.solved()) return {};
  if (is_recorded(time, tolerance)) return split_from_record(time, tolerance);
  SolveOptions options = *options_;
  // Asking for what rounding forbids would only try every method in turn, for each time.
  constexpr double attainable = 1e-11;
  options.tolerance =
      std::max({tolerance, std::min(attainable, options.tolerance / 2), tightest_tolerance});
  const SparseGenerator& generator = chain_->generator;
  const Solution result = solve_at_time(
      generator, state_and_complement(chain_->start, generator.states(), chain_->arrived()), time,
      options);
  if (result.distribution.empty()) summary_ = result.summary;
  summary_.method = result.summary.method;
  return {result.rewards[0], result.rewards[1]};
}

PassageDistribution::Split PassageDistribution::split_from_record(double time, double tolerance) {
  const PoissonWeights weights(jumps_.mean_jumps(time));
  double arrived = 0;
  double not_yet = 0;
  std::size_t k = weights.first();
  for (;; ++k) {
    if (!record_up_to(k)) return {};
    arrived += weights[k] * arrived_[k];
    not_yet += weights[k] * not_yet_[k];
    if (k == weights.last() || weights.beyond(k) <= 1e-3 * tolerance * std::min(arrived, not_yet))
      break;
  }
  const double additions = static_cast<double>(k - weights.first() + 3) +
                           static_cast<double>(next_.size()) * long_rounding;
  const double relative = distribution_.relative +
                          rounding_error(jumps_.roundings(k) + weights.roundings() + additions);
  const auto bounded = [&](double value) {
    return BoundedValue{value,
                        rounded_up(relative * value + weights.beyond(k) + 2 * jumps_.underflow(k)),
                        BoundKind::proved};
  };
  return {bounded(arrived), bounded(not_yet)};
}

bool PassageDistribution::record_up_to(std::size_t jumps) {
  std::vector<double>& distribution = distribution_.distribution;
  while (arrived_.size() <= jumps) {
    if (options_->out_of_time()) {
      summary_.record(options_->lack_of_time());
      return false;
    }
    arrived_.push_back(distribution[chain_->arrived()]);
    not_yet_.push_back(sum_of(std::span(distribution).first(chain_->arrived())) +
                       distribution[chain_->lost()]);
    jumps_.step(distribution, next_);
    distribution.swap(next_);
    if (++summary_.iterations % 1024 == 0) {
      options_->report(fmt::format("passage time: {} jumps", summary_.iterations));
    }
  }
  return true;
}

/// By how much the distribution exceeds `level`, from the side on which no digits cancel.
BoundedValue PassageDistribution::above_level(double time, double level) {
  const Split split = split_at(time, search_margin * options_->tolerance);
  BoundedValue result = level <= 0.5 ? split.arrived : split.not_yet;
  result.value = level <= 0.5 ? result.value - level : (1 - level) - result.value;
  // The level itself was rounded when it was read.
  result.error_bound = rounded_up(result.error_bound + unit_roundoff<> * level);
  return result;
}

std::optional<double> PassageDistribution::find_crossing(double level) {
  const auto gap = [&](double time) {
    const BoundedValue value = above_level(time, level);
    return value.is_known() ? value.value : 0;  // which ends the search; `summary_` says why
  };
  double low = 0;
  double low_gap = gap(low);
  if (low_gap >= 0) return 0;
  double high = 1 / fastest_;
  double high_gap = gap(high);
  // From there on each trial would be a solve of its own.
  const auto states = static_cast<double>(chain_->generator.states());
  bool may_guess = states <= most_dense_states && bytes_to_guess(states) <= options_->memory_left();
  while (high_gap < 0) {
    low = high;
    low_gap = high_gap;
    // To overshoot costs steps while they are recorded, but little afterwards.
    high *= is_recorded(high, search_margin * options_->tolerance) ? 1.25 : 8;
    if (!std::isfinite(high)) return std::nullopt;
    if (may_guess && high * fastest_ >= 100 &&
        !is_recorded(high, search_margin * options_->tolerance)) {
      if (const std::optional<double> guess = guess_percentile(*chain_, level, *options_))
        return guess;
      may_guess = false;
    }
    high_gap = gap(high);
  }
  const double width = std::max(search_margin * options_->tolerance, 8 * unit_roundoff<>);
  const auto is_narrow = [&](double a, double b) { return b - a <= width * a; };
  std::uintmax_t most_evaluations = 2000;
  const auto [a, b] = boost::math::tools::toms748_solve(gap, low, high, low_gap, high_gap,
                                                        is_narrow, most_evaluations);
  return std::midpoint(a, b);
}

BoundedValue PassageDistribution::percentile(double level, double uncertainty) {
  const auto is_positive = [&](const BoundedValue& x) {
    return x.value > x.error_bound + uncertainty;
  };
  const auto is_negative = [&](const BoundedValue& x) {
    return -x.value > x.error_bound + uncertainty;
  };
  if (is_positive(above_level(0, level))) return {0, 0, BoundKind::proved};
  const std::optional<double> root = find_crossing(level);
  if (!root) return {};
  // The search proves nothing. But the distribution never falls, so the percentile lies between a
  // time at which it is surely below the level and one at which it is surely above.
  const auto enclosed_within = [&](double width) -> BoundedValue {
    const double early = std::max(0.0, *root - width);
    const double late = *root + width;
    const BoundedValue before = above_level(early, level);
    if (early > 0 && !is_negative(before)) return {};
    const BoundedValue after = above_level(late, level);
    if (!is_positive(after)) return {};
    const bool proved = before.kind == BoundKind::proved && after.kind == BoundKind::proved;
    return {*root, rounded_up(std::max(*root - early, late - *root)),
            proved ? BoundKind::proved : BoundKind::estimated};
  };
  const double scale = *root > 0 ? *root : 1 / fastest_;
  const double narrowest = std::max(4 * search_margin * options_->tolerance, 8 * unit_roundoff<>);
  for (int power = std::ilogb(narrowest); power <= 2 && summary_.solved(); ++power) {
    const BoundedValue found = enclosed_within(std::ldexp(scale, power));
    if (found.is_known()) return found;
  }
  return {};
}

}  // namespace sojourn::transient
