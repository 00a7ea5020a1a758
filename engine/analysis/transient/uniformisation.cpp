// Uniformisation: the distribution at time t is the sum over k of Poisson(k; rate t) times the
// distribution of the jump chain after k steps (Jensen, "Markoff Chains as an Aid in the Study of
// Markoff Processes").

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <utility>

#include "engine/analysis/solver_sequence.hpp"
#include "engine/analysis/transient/jump_chain.hpp"
#include "engine/analysis/transient/methods.hpp"
#include "engine/analysis/transient/poisson.hpp"
#include "engine/core/forecast_text.hpp"
#include "engine/core/parallel.hpp"
#include "engine/core/vectors.hpp"

namespace sojourn::transient {
namespace {

void add_scaled(double weight, std::span<const double> term, std::span<double> sum) {
  for_each_entry(sum.size(), [&](std::size_t i) { sum[i] += weight * term[i]; });
}

double work_of_a_step(const Problem& problem) {
  constexpr double overhead = 30;
  return problem.size() + overhead;
}

/// How far one step of the jump chain moves a distribution x: |x P - x| <= relative x + a, where
/// the entries of a add up to `absolute`.
struct Drift {
  double relative;
  double absolute;
  /// Whether `absolute` is only the allowance for underflow.
  bool is_at_rest;
};

/// A change of up to `allowed` times an entry counts as relative.
Drift drift_of(const JumpChain& chain, std::span<const double> distribution,
               std::span<const double> next, double allowed) {
  const double beyond =
      reduce_blocks(distribution.size(), light_block, 0.0, [&](auto begin, auto end) {
        double sum = 0;
        for (std::size_t i = begin; i < end; ++i) {
          const double change = std::abs(next[i] - distribution[i]);
          if (change > allowed * distribution[i]) sum += change;
        }
        return sum;
      });
  const double rounding = rounding_error(chain.roundings(1));
  return {rounded_up(allowed + rounding * (1 + allowed)), rounded_up(beyond + chain.underflow(1)),
          beyond == 0};
}

/// P has no negative entry, so the drift of one step bounds that of each of the next `steps`.
Enclosure held_for(double steps, const Drift& drift, Enclosure distribution) {
  const double growth = std::expm1(steps * drift.relative);
  distribution.absolute +=
      rounded_up(2 * steps * (1 + growth) * (1 + distribution.relative) * drift.absolute) +
      2 * PoissonWeights::left_out;
  distribution.relative = rounded_up(distribution.relative + growth * (1 + distribution.relative));
  return distribution;
}

class JumpSeries {
 public:
  using Judge = std::function<bool(const Enclosure&)>;

  JumpSeries(const Problem& problem, const Judge& is_enough)
      : problem_(&problem),
        is_enough_(&is_enough),
        chain_(problem.generator, problem.fastest),
        weights_(chain_.mean_jumps(problem.time)),
        term_(start_distribution(problem.request.start, problem.generator.states())),
        next_(term_.distribution.size()),
        sum_{.distribution = std::vector<double>(next_.size())},
        tail_at_next_look_(1e-3 * problem.options.tolerance) {}

  Solution sum(double most_steps) && {
    const auto steps_between_reports = static_cast<std::size_t>(1 + 1e7 / problem_->size());
    std::size_t next_look = 16;
    for (std::size_t k = 0; static_cast<double>(k) <= most_steps; ++k) {
      if (k >= weights_.first() && add_term(k)) return {std::move(sum_), ran_to_its_end(k)};
      if (k % steps_between_reports == 0) {
        problem_->options.check_time();
        problem_->options.report(fmt::format("uniformisation: step {} of about {:.0f}", k,
                                             chain_.rate() * problem_->time));
      }
      chain_.step(term_.distribution, next_);
      if (k == next_look && k < weights_.first()) {
        if (std::optional<Enclosure> distribution = settled_distribution(k))
          return {std::move(*distribution), ran_to_its_end(k)};
        next_look += 16 + k / 8;
      }
      term_.distribution.swap(next_);
    }
    throw LimitError(
        Outcome::breakdown,
        fmt::format("the distribution had not settled after {:.0f} steps", most_steps));
  }

 private:
  /// The relative error of the start, followed by more roundings.
  double after(double roundings) const {
    return term_.relative + rounding_error(roundings) * (1 + term_.relative);
  }

  /// Returns whether the sum is complete.
  bool add_term(std::size_t k) {
    add_scaled(weights_[k], term_.distribution, sum_.distribution);
    const auto additions = static_cast<double>(k - weights_.first() + 1);
    sum_.relative = after(chain_.roundings(k) + weights_.roundings() + additions);
    sum_.absolute = weights_.beyond(k) + 2 * chain_.underflow(k);
    if (k == weights_.last()) return true;
    if (weights_.beyond(k) > tail_at_next_look_) return false;
    tail_at_next_look_ = 1e-6 * weights_.beyond(k);
    return (*is_enough_)(sum_);
  }

  /// The distribution after k jumps, if it can stand for all the later ones that have weight.
  std::optional<Enclosure> settled_distribution(std::size_t k) const {
    const auto steps_left = static_cast<double>(weights_.last() - k);
    const double jitter = 8 * unit_roundoff<>;
    const Drift drift = drift_of(chain_, term_.distribution, next_,
                                 std::max(jitter, 0.01 * problem_->options.tolerance / steps_left));
    if (steps_left * drift.absolute > problem_->options.tolerance) return std::nullopt;
    Enclosure distribution = held_for(steps_left, drift,
                                      {.distribution = term_.distribution,
                                       .relative = after(chain_.roundings(k)),
                                       .absolute = 2 * chain_.underflow(k)});
    if (drift.is_at_rest || (*is_enough_)(distribution)) return distribution;
    return std::nullopt;
  }

  const Problem* problem_;
  const Judge* is_enough_;
  JumpChain chain_;
  PoissonWeights weights_;
  Enclosure term_;
  std::vector<double> next_;
  Enclosure sum_;
  double tail_at_next_look_;
};

}  // namespace

double uniformisation_work(const Problem& problem) {
  const double steps = 1.125 * problem.jumps() + 8 * std::sqrt(problem.jumps()) + 8;
  return steps <= PoissonWeights::largest_mean ? steps * work_of_a_step(problem)
                                               : std::numeric_limits<double>::infinity();
}

Solution sum_jump_series(const Problem& problem, double max_work,
                         const std::function<bool(const Enclosure&)>& is_enough) {
  if (!std::isfinite(uniformisation_work(problem))) {
    throw LimitError(Outcome::breakdown,
                     fmt::format("it would take {} steps", format_count("about", problem.jumps())));
  }
  const double bytes = JumpChain::bytes_needed(problem.generator) +
                       static_cast<double>(4 * problem.generator.states() * sizeof(double));
  problem.options.check_memory("it", bytes);
  return JumpSeries(problem, is_enough).sum(max_work / work_of_a_step(problem));
}

Solution solve_by_uniformisation(const Problem& problem, double max_work) {
  return sum_jump_series(problem, max_work,
                         [&](const Enclosure& sum) { return problem.error_ratio(sum) <= 1; });
}

}  // namespace sojourn::transient
