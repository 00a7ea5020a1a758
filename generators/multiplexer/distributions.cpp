#include "generators/multiplexer/distributions.hpp"

#include <algorithm>
#include <cmath>

#include "engine/analysis/cost.hpp"
#include "engine/core/rounding.hpp"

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

/// The binomial distribution, from its mode outwards.
RateDistribution distribution_of_class(const Source& source) {
  const long double odds = source.utilization / (1.0L - source.utilization);
  const long double count = source.count;
  const auto mode = static_cast<std::uint32_t>(count * source.utilization);
  RateDistribution distribution{{mode * source.peak_rate, 1}};
  long double weight = 1;
  for (std::uint32_t on = mode; on < source.count && weight > least_mass; ++on) {
    weight *= odds * (count - on) / (on + 1);
    distribution.push_back({(on + 1) * source.peak_rate, weight});
  }
  weight = 1;
  for (std::uint32_t on = mode; on > 0 && weight > least_mass; --on) {
    weight *= on / (odds * (count - on + 1));
    distribution.push_back({(on - 1) * source.peak_rate, weight});
  }
  long double total = 0;
  for (const RateMass& mass : distribution) total += mass.probability;
  for (RateMass& mass : distribution) mass.probability /= total;
  return distribution;
}

/// Ascending, with rates that count as equal joined.
RateDistribution distribution_of_sum(const RateDistribution& first,
                                     const RateDistribution& second) {
  RateDistribution pairs;
  for (const RateMass& a : first) {
    for (const RateMass& b : second) {
      const long double probability = a.probability * b.probability;
      if (probability > least_mass) pairs.push_back({a.rate + b.rate, probability});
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

Tail input_rate_tail(const Link& link, double patience, const SolveOptions& options) {
  constexpr double seconds_for_a_pair = 1e-7;
  RateDistribution distribution{{0, 1}};
  double pairs = 0;
  double roundings = 1;
  for (const Source& source : link.sources) {
    const RateDistribution own = distribution_of_class(source);
    pairs += static_cast<double>(distribution.size()) * static_cast<double>(own.size());
    check_patience(seconds_for_a_pair * pairs, patience);
    check_cost("the distribution of the input rate", {pairs, 4 * sizeof(RateMass) * pairs},
               options);
    distribution = distribution_of_sum(distribution, own);
    // Each step from the mode has the rounding of the utilization, which grows in its complement.
    roundings += 2 * static_cast<double>(own.size()) * (1 + 1 / (1 - source.utilization));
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

Distributions exact_distributions(const Link& link, double patience, const SolveOptions& options) {
  return with_tails({{"input_rate_tail", "link", "input rate"}},
                    [&] { return std::vector{input_rate_tail(link, patience, options)}; });
}

}  // namespace sojourn::multiplexer
