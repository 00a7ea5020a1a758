// For V = exp(tilt * drift_bias + rate * level), QV <= -margin V + S, where S is positive only at
// the levels that have idle servers. Hence E[V] <= E[S] / margin, and the phases' distribution
// bounds E[S].
#include "engine/analysis/qbd/tail_decay.hpp"

#include <cmath>
#include <limits>
#include <map>
#include <optional>

#include "engine/core/parallel.hpp"

namespace sojourn::qbd {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
/// No exponent of one step is larger, which keeps its rounding below `allowance`.
constexpr double largest_exponent = 20;
constexpr double allowance = 1e-13;
constexpr std::size_t phases_in_a_block = 2048;

/// Phases with the same rates at high levels, and the largest growth of V by their phase changes.
struct Group {
  double up;
  double down;
  double growth = -infinity;
};

struct Candidate {
  double tilt;
  double rate;
  double log_mean;
};

class LyapunovSearch {
 public:
  LyapunovSearch(const Qbd& chain, std::span<const double> drift_bias)
      : chain_(chain), drift_bias_(drift_bias), growth_(chain.phases->size()) {
    std::map<std::pair<double, double>, std::size_t> known;
    for (const LevelRates& rates : chain.level_rates) {
      const auto [place, is_new] = known.try_emplace({rates.up, rates.down_limit}, groups_.size());
      if (is_new) groups_.push_back({rates.up, rates.down_limit});
      group_of_.push_back(place->second);
    }
  }

  std::optional<Candidate> with_tilt(double tilt) {
    measure_growth(tilt);
    // The margin is concave in the rate. Go most of the way from its peak to its upper zero.
    double peak = 0;
    for (double high = largest_exponent; high - peak > 1e-2 * peak + 1e-14;) {
      const double middle = (peak + high) / 2;
      (margin(middle * 1.001) > margin(middle) ? peak : high) = middle;
    }
    if (!(margin(peak) > 0) || peak == 0) return std::nullopt;
    double last = peak;
    for (double high = largest_exponent; high - last > 1e-3 * last;) {
      const double middle = (last + high) / 2;
      (margin(middle) > 0 ? last : high) = middle;
    }
    const double rate = peak + 0.85 * (last - peak);
    return Candidate{tilt, rate, log_mean_source(tilt, rate) - std::log(margin(rate))};
  }

 private:
  void measure_growth(double tilt) {
    const SparseGenerator& generator = chain_.phases->generator;
    for_each_block(growth_.size(), phases_in_a_block, [&](std::size_t begin, std::size_t end) {
      for (std::size_t phase = begin; phase < end; ++phase) {
        const auto targets = generator.targets(phase);
        const double slack = allowance * static_cast<double>(targets.size());
        growth_[phase] = 0;
        for (std::size_t k = 0; k < targets.size(); ++k) {
          const double term = generator.rates(phase)[k] *
                              std::expm1(tilt * (drift_bias_[targets[k]] - drift_bias_[phase]));
          growth_[phase] += term + slack * std::abs(term);
        }
      }
    });
    for (Group& group : groups_) group.growth = -infinity;
    for (std::size_t phase = 0; phase < growth_.size(); ++phase) {
      double& growth = groups_[group_of_[phase]].growth;
      growth = std::max(growth, growth_[phase]);
    }
    all_groups_ = chain_.phases->communicator().concatenate(groups_);
  }

  double margin(double rate) const {
    const double rise = std::expm1(rate) * (1 + allowance);
    const double fall = std::expm1(-rate) * (1 - allowance);
    double worst = -infinity;
    for (const Group& group : all_groups_) {
      worst = std::max(worst, group.growth + group.up * rise + group.down * fall);
    }
    return -worst;
  }

  /// The logarithm of a bound on E[S].
  double log_mean_source(double tilt, double rate) const {
    const auto log_term = [&](std::size_t phase) {
      // The largest value of (down_limit - down(level)) exp(rate * level).
      const LevelRates& rates = chain_.level_rates[phase];
      if (rates.down_limit == 0) return -infinity;
      const double level = std::max(0.0, rates.down_limit / rates.down_per_level - 1 / rate);
      const double idle = std::min(rates.down_limit, rates.down_per_level / rate);
      return chain_.phases->log_distribution[phase] + tilt * drift_bias_[phase] + rate * level +
             std::log(idle);
    };
    std::vector<double> terms(growth_.size());
    for (std::size_t phase = 0; phase < terms.size(); ++phase) terms[phase] = log_term(phase);
    const Communicator& communicator = chain_.phases->communicator();
    const double largest = communicator.max(terms.empty() ? -infinity : std::ranges::max(terms));
    double sum = 0;
    for (const double term : terms) sum += std::exp(term - largest);
    constexpr double distribution_error = 1.02;
    return largest + std::log(distribution_error * communicator.sum(sum) * -std::expm1(-rate));
  }

  const Qbd& chain_;
  std::span<const double> drift_bias_;
  std::vector<double> growth_;
  std::vector<Group> groups_;
  std::vector<std::size_t> group_of_;
  /// These are the groups of all ranks together.
  std::vector<Group> all_groups_;
};

double largest_step(const PhaseProcess& phases, std::span<const double> drift_bias) {
  double step = 0;
  for (std::size_t phase = 0; phase < phases.size(); ++phase) {
    for (const StateIndex target : phases.generator.targets(phase)) {
      step = std::max(step, std::abs(drift_bias[target] - drift_bias[phase]));
    }
  }
  return phases.communicator().max(step);
}

}  // namespace

double dispersion(const Qbd& chain, std::span<const double> drift_bias) {
  const double fall_rate = chain.mean_descent();
  double sum = 0;
  for (std::size_t phase = 0; phase < chain.phases->size(); ++phase) {
    const LevelRates& rates = chain.level_rates[phase];
    sum += std::exp(chain.phases->log_distribution[phase]) *
           ((rates.up + rates.down_limit) / 2 + (rates.drift() + fall_rate) * drift_bias[phase]);
  }
  return chain.phases->communicator().sum(sum);
}

TailDecay prove_tail_decay(const Qbd& chain, std::span<const double> drift_bias, double depth) {
  const double least_drift_bias = chain.phases->communicator().min(
      drift_bias.empty() ? infinity : std::ranges::min(drift_bias));
  const auto levels_needed = [&](const Candidate& candidate) {
    return (depth + candidate.log_mean - candidate.tilt * least_drift_bias) / candidate.rate;
  };

  // In heavy traffic the best tilt and rate are both fall_rate / dispersion; otherwise the tilt is
  // less.
  double tilt = chain.mean_descent();
  tilt /= dispersion(chain, drift_bias);
  tilt = std::min(tilt, largest_exponent / largest_step(*chain.phases, drift_bias));
  LyapunovSearch search(chain, drift_bias);
  std::optional<Candidate> best;
  constexpr int most_tries = 60;
  for (int tries = 0; tries < most_tries && tilt > 0; ++tries) {
    const std::optional<Candidate> candidate = search.with_tilt(tilt);
    tilt *= 0.85;
    if (!candidate || !std::isfinite(candidate->log_mean)) continue;
    if (best && levels_needed(*candidate) >= levels_needed(*best)) break;
    best = candidate;
  }
  if (!best) return {};

  TailDecay decay{.rate = best->rate};
  decay.log_weights.reserve(drift_bias.size());
  for (const double ahead : drift_bias)
    decay.log_weights.push_back(best->tilt * ahead - best->log_mean);
  return decay;
}

}  // namespace sojourn::qbd
