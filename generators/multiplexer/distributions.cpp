#include <algorithm>

#include "engine/analysis/cost.hpp"
#include "engine/core/rounding.hpp"
#include "generators/multiplexer/exact.hpp"
#include "generators/multiplexer/source_states.hpp"

namespace sojourn::multiplexer {
namespace {

struct RateMass {
  double rate;
  long double probability;
};

using RateDistribution = std::vector<RateMass>;

/// Rates that are less likely are left out. All of them together weigh less than `left_out`.
constexpr long double least_mass = 1e-32L;
constexpr double left_out = 1e-20;

/// Adds the input of one class. The rates of the result ascend, and those that count as equal are
/// joined.
RateDistribution distribution_of_sum(const RateDistribution& first, const Binomial& active,
                                     double peak_rate) {
  RateDistribution pairs;
  for (const RateMass& a : first) {
    for (std::size_t k = 0; k < active.probabilities.size(); ++k) {
      const long double probability = a.probability * active.probabilities[k];
      const double rate = static_cast<double>(active.first + k) * peak_rate;
      if (probability > least_mass) pairs.push_back({a.rate + rate, probability});
    }
  }
  std::ranges::sort(pairs, {}, &RateMass::rate);
  RateDistribution distribution;
  for (const RateMass& pair : pairs) {
    if (distribution.empty() || !fills_exactly(pair.rate, distribution.back().rate))
      distribution.push_back({pair.rate, 0});
    distribution.back().probability += pair.probability;
  }
  return distribution;
}

Tail input_rate_tail(const Link& link, double time_budget, const SolveOptions& options) {
  constexpr double seconds_for_a_pair = 1e-7;
  RateDistribution distribution{{0, 1}};
  double pairs = 0;
  double roundings = 1;
  for (const Source& source : link.sources) {
    const Binomial active(source.count, source.utilization, least_mass);
    pairs +=
        static_cast<double>(distribution.size()) * static_cast<double>(active.probabilities.size());
    check_time_budget(seconds_for_a_pair * pairs, time_budget);
    check_cost("the distribution of the input rate", {pairs, 4 * sizeof(RateMass) * pairs},
               options);
    distribution = distribution_of_sum(distribution, active, source.peak_rate);
    // Each step from the mode has the rounding of the utilization, which grows in its complement.
    roundings +=
        2 * static_cast<double>(active.probabilities.size()) * (1 + 1 / (1 - source.utilization));
  }
  const double relative = rounding_error(roundings) + rounding_error<long double>(2 * pairs);
  Tail tail{std::vector<TailPoint>(distribution.size() - 1), BoundKind::proved};
  long double above = 0;
  for (std::size_t k = tail.points.size(); k-- > 0;) {
    above += distribution[k + 1].probability;
    const auto probability = static_cast<double>(above);
    tail.points[k] = {distribution[k].rate, probability, relative * probability + left_out};
  }
  return tail;
}

}  // namespace

Distributions exact_distributions(const Link& link, double time_budget,
                                  const SolveOptions& options) {
  return with_tails({{"input_rate_tail", "link", "input rate"}},
                    [&] { return std::vector{input_rate_tail(link, time_budget, options)}; });
}

}  // namespace sojourn::multiplexer
