#include "simulation/sampling/round_sampler.hpp"

#include <algorithm>
#include <boost/random/binomial_distribution.hpp>
#include <boost/random/gamma_distribution.hpp>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <utility>

#include "engine/dense/fundamental_matrix.hpp"

namespace sojourn::simulation {
namespace {

/// A gamma or binomial draw takes about as long as this many single durations.
constexpr double cost_of_a_sum = 25;

/// The stream as Boost's distributions take it.
struct Uniforms {
  using result_type = double;
  static constexpr double min() { return 0; }
  static constexpr double max() { return 1; }
  double operator()() const { return random->uniform(); }
  Random* random;
};

/// Deals `count` walkers out to `places` by the positive weights. Those of `other_weight` leave.
void deal(std::int64_t count, const std::vector<double>& weights, double other_weight,
          std::vector<std::int64_t>& places, Uniforms& uniforms) {
  const auto add_positive = [](double sum, double weight) { return sum + std::max(weight, 0.0); };
  for (auto weight = weights.begin(); weight != weights.end() && count > 0; ++weight) {
    if (*weight <= 0) continue;
    const double share =
        *weight / std::accumulate(weight, weights.end(), other_weight, add_positive);
    const std::int64_t dealt =
        share < 1 ? boost::random::binomial_distribution<std::int64_t>(count, share)(uniforms)
                  : count;
    places[weight - weights.begin()] += dealt;
    count -= dealt;
  }
}

/// All the draws pass through the phases together, and their stays in one add up to a gamma
/// distribution.
double sum_of_draws(const traffic::PhaseType& distribution, std::int64_t draws, Random& random) {
  Uniforms uniforms{&random};
  const auto stays = [&](std::size_t phase, std::int64_t count) {
    return boost::random::gamma_distribution<>(static_cast<double>(count))(uniforms) /
           -distribution.s[phase][phase];
  };
  if (distribution.phases() == 1 && distribution.probability_of_zero == 0) return stays(0, draws);
  std::vector<std::int64_t> entering(distribution.phases());
  deal(draws, distribution.alpha, distribution.probability_of_zero, entering, uniforms);
  std::vector<std::int64_t> visits(distribution.phases());
  while (std::ranges::max(entering) > 0) {
    for (std::size_t phase = 0; phase < distribution.phases(); ++phase) {
      const std::int64_t count = std::exchange(entering[phase], 0);
      visits[phase] += count;
      deal(count, distribution.s[phase], distribution.exits[phase], entering, uniforms);
    }
  }
  double sum = 0;
  for (std::size_t phase = 0; phase < distribution.phases(); ++phase) {
    if (visits[phase] > 0) sum += stays(phase, visits[phase]);
  }
  return sum;
}

}  // namespace

RoundSampler::RoundSampler(const std::vector<traffic::Duration>& durations)
    : durations_(static_cast<double>(durations.size())) {
  for (const traffic::Duration& duration : durations) {
    mean_ += traffic::mean_of(duration);
    if (const auto* erlang = std::get_if<traffic::Erlang>(&duration)) {
      add(traffic::Exponential{erlang->mean / erlang->stages}, erlang->stages);
    } else {
      add(duration, 1);
    }
  }
  double sums = 0;
  for (const Group& group : groups_)
    sums += 2 * static_cast<double>(group.distribution.phases()) - 1;
  least_rounds_ = std::max(1.0, cost_of_a_sum * sums / durations_);
}

void RoundSampler::add(const traffic::Duration& duration, double members) {
  const std::optional<traffic::PhaseType> distribution = traffic::phase_type_of(duration);
  if (!distribution) {
    fixed_ += traffic::mean_of(duration);
    return;
  }
  squares_ += members * traffic::moment_of(duration, 2);
  const auto group = std::ranges::find_if(groups_, [&](const Group& other) {
    return other.distribution.alpha == distribution->alpha &&
           other.distribution.s == distribution->s;
  });
  if (group != groups_.end()) {
    group->members += members;
    return;
  }
  groups_.push_back({*distribution, members});
  const long double rest = std::ranges::max(
      FundamentalMatrix(distribution->s, {distribution->exits.begin(), distribution->exits.end()})
          .lifetimes());
  longest_rest_ = std::max(longest_rest_, static_cast<double>(rest));
}

/// By Bernstein's inequality, k rounds take longer than k mean + sqrt(2 k squares x) + rest x with
/// a probability below exp(-x).
double RoundSampler::rounds_that_fit(double gap) const {
  constexpr double x = 20.1;
  const double room = gap - longest_rest_ * x;
  if (room <= 0) return 0;
  const double deviation = std::sqrt(squares_ * x / 2);
  const double root = room / (deviation + std::sqrt(deviation * deviation + mean_ * room));
  return std::floor(root * root);
}

double RoundSampler::total_of(double rounds, Random& random) const {
  double total = rounds * fixed_;
  for (const Group& group : groups_) {
    total +=
        sum_of_draws(group.distribution, static_cast<std::int64_t>(rounds * group.members), random);
  }
  return total;
}

double RoundSampler::skip(double& gap, Random& random) const {
  // Fixed rounds repeat, and after 2^36 others nothing is left of where they began.
  const double period = groups_.empty() ? mean_ : mean_ * 0x1p36;
  double skipped = 0;
  if (gap >= period) {
    const double rest = std::fmod(gap, period);
    skipped = std::round((gap - rest) / mean_);
    gap = rest;
  }
  if (groups_.empty()) return skipped;
  while (true) {
    const double rounds = rounds_that_fit(gap);
    if (rounds < least_rounds_) return skipped;
    const double total = total_of(rounds, random);
    if (total >= gap) continue;
    gap -= total;
    skipped += rounds;
  }
}

double RoundSampler::draws_for(double gap) const {
  if (groups_.empty()) return std::min(gap / mean_, 1.0) * durations_;
  gap = std::min(gap, mean_ * 0x1p36);
  double rounds = 0;
  while (rounds_that_fit(gap) >= least_rounds_) {
    gap -= rounds_that_fit(gap) * mean_;
    rounds += least_rounds_;
  }
  return (rounds + gap / mean_) * durations_;
}

}  // namespace sojourn::simulation
