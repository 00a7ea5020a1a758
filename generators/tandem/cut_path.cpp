#include "generators/tandem/cut_path.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "engine/core/parallel.hpp"
#include "engine/linear/backend.hpp"
#include "generators/generated_distribution.hpp"
#include "generators/tandem/cut_chain.hpp"
#include "generators/tandem/cut_forecast.hpp"
#include "generators/tandem/drain_time.hpp"
#include "generators/truncation.hpp"

namespace sojourn::tandem {
namespace {

// The shares of the tolerance.
constexpr double share_of_the_cut = 0.7;
constexpr double share_of_the_solver = 0.1;

// The rewards, in their order. Each queue's departure scv follows.
constexpr std::size_t dropped_share = 0;
constexpr std::size_t mean_delay = 1;
constexpr std::size_t first_scv = 2;

/// All phases of the same counts go to one rank.
Partition partition_of(const CutChain& chain, const Communicator& communicator) {
  const Partition of_counts = Partition::even(chain.states() / chain.phases(), communicator.size());
  std::vector<std::size_t> states(communicator.size());
  for (std::size_t rank = 0; rank < communicator.size(); ++rank) {
    states[rank] = of_counts.count(rank) * chain.phases();
  }
  return Partition::of_counts(states);
}

/// For so many states from `first` on.
std::vector<Reward> rewards_of(const CutChain& chain, std::size_t first, std::size_t states) {
  const QueueCounts& counts = chain.counts();
  std::vector<Reward> rewards(first_scv + counts.queues(), {std::vector<double>(states)});
  for_each_block(states / chain.phases(), 4096, [&](std::size_t begin, std::size_t end) {
    for (std::size_t number = begin; number < end; ++number) {
      const QueueCounts::Sums sums = counts.sums_of(first / chain.phases() + number);
      for (std::size_t phase = 0; phase < chain.phases(); ++phase) {
        const std::size_t state = number * chain.phases() + phase;
        const bool is_full = sums.back() == chain.cut();
        rewards[dropped_share].values[state] = is_full ? chain.arrival_weight(phase) : 0;
        rewards[mean_delay].values[state] = chain.delay_reward(sums, phase);
        for (std::size_t queue = 0; queue < counts.queues(); ++queue) {
          rewards[first_scv + queue].values[state] = chain.scv_reward(sums, phase, queue);
        }
      }
    }
  });
  return rewards;
}

class CutSolver {
 public:
  CutSolver(const DelayRequest& request, const SolveOptions& options, CutExperience& experience)
      : request_(request),
        options_(&options),
        experience_(&experience),
        forecast_(request, options),
        // Below this, rounding would spoil whatever a larger chain gained.
        tolerance_(std::clamp(options.tolerance, 1e-13, 0.1)) {}

  Truncation truncation() {
    return {
        .log_excess =
            [this](double cut) { return forecast_.log_error(cut) - std::log(rough_allowance()); },
        .cost = [this](double cut) { return cost_on_a_rank(forecast_.cost(cut), *options_); },
        .solve = [this](std::size_t cut, bool is_pilot) { return solve_together(cut, is_pilot); },
        .correction = experience_->forecast_correction};
  }

  Delays delays;
  SolveSummary summary;

 private:
  /// At first as for an exponential delay, halved because a percentile's bound is a power of 2.
  double steepness() const {
    const double level = request_.level.value();
    return experience_->steepness.value_or(-(1 - level) * std::log1p(-level) / 2);
  }

  double allowed_in_distribution() const { return share_of_the_cut * tolerance_ * steepness(); }

  double rough_allowance() const {
    return request_.level ? allowed_in_distribution() : share_of_the_cut * tolerance_;
  }

  double solver_tolerance() const {
    const double for_means = share_of_the_solver * tolerance_;
    if (!request_.level) return for_means;
    const double nearer_end = std::min(*request_.level, 1 - *request_.level);
    return for_means * std::min(1.0, steepness() / nearer_end / 2);
  }

  Enclosure find_distribution(const CutChain& chain, const Partition& partition,
                              std::span<const Reward> rewards, bool is_pilot) {
    options_->report(fmt::format("cut at {} packets, {} states", chain.cut(), chain.states()));
    // The solver allows for a few roundings in a rate, and its bounds are in proportion to them.
    const double inflation = request_.input->roundings / roundings_in_a_rate;
    SolveOptions own = *options_;
    own.tolerance = is_pilot ? 0.05 : solver_tolerance() / inflation;
    // Up to about here, elimination is quicker than iteration from any guess.
    const std::size_t few_states = request_.queues <= 2 ? 30000 : 5000;
    std::vector<double> guess;
    if (chain.states() > few_states && !experience_->last_distribution.empty()) {
      guess = chain.continued(std::move(experience_->last_distribution), experience_->last_cut);
    }
    experience_->last_distribution.clear();
    auto [distribution, part] =
        solve_generated({.partition = partition,
                         .transitions = std::bind_front(&CutChain::list_transitions, &chain),
                         .rewards = rewards,
                         .guess = std::move(guess),
                         .bytes_for_a_state = sizeof(double)},
                        own);
    // Only a whole distribution can be continued.
    if (!own.is_distributed()) experience_->last_distribution = distribution.distribution;
    experience_->last_cut = chain.cut();
    for (double& error : distribution.errors) error *= inflation;
    summary = {.method = part.method, .states = chain.states(), .iterations = part.iterations};
    summary.choice =
        fmt::format("cut at {} packets{}", chain.cut(), part.choice.empty() ? "" : "; ") +
        part.choice;
    return std::move(distribution);
  }

  /// Returns the excess of the means. Each errs by at most the rate of drops, times the time that a
  /// dropped packet would have stayed, times what one packet can change the reward.
  double find_means(const Enclosure& distribution, std::span<const Reward> rewards,
                    double missing_packets) {
    const Input& input = *request_.input;
    double excess = 0;
    const auto mean_of = [&](std::size_t reward, double offset, double step) {
      BoundedValue mean = distribution.mean(rewards[reward]);
      const double of_the_cut = missing_packets * step;
      const double rounding = 3 * input.relative_error * (mean.value + mean.error_bound + offset);
      mean.error_bound = rounded_up(mean.error_bound + of_the_cut + rounding);
      excess = worse(excess, of_the_cut / (share_of_the_cut * tolerance_ * std::abs(mean.value)));
      return mean;
    };
    delays.mean = mean_of(mean_delay, 0, 1 / input.rate);
    delays.departure_scvs.clear();
    const auto longest_wait = static_cast<double>(std::ranges::max(input.waits));
    for (std::size_t queue = 0; queue < request_.queues; ++queue) {
      const double longest = longest_wait + static_cast<double>(queue) / request_.service_rate;
      delays.departure_scvs.push_back(mean_of(first_scv + queue, 2, 2 * input.rate * longest));
    }
    return request_.needs_means ? excess : 0;
  }

  double solve_together(std::size_t cut, bool is_pilot) {
    double excess = 0;
    options_->communicator().together(fmt::format("{} queues at {} with a cut at {}",
                                                  request_.queues, request_.service_rate, cut),
                                      [&] { excess = solve(cut, is_pilot); });
    return excess;
  }

  double solve(std::size_t cut, bool is_pilot) {
    const Input& input = *request_.input;
    const CutChain chain(input, request_.queues, request_.service_rate, cut);
    check_states_for_back_end(static_cast<double>(chain.states()), *options_);
    const Communicator& communicator = options_->communicator();
    const Partition partition = partition_of(chain, communicator);
    std::vector<Reward> rewards;
    communicator.locally([&] {
      rewards = rewards_of(chain, partition.begin(communicator.rank()),
                           partition.count(communicator.rank()));
    });
    const Enclosure distribution = find_distribution(chain, partition, rewards, is_pilot);
    const BoundedValue dropped = distribution.mean(rewards[dropped_share]);
    const double most_dropped =
        (dropped.value + dropped.error_bound) * (1 + 4 * input.relative_error);
    const double followers = arrivals_during_stay(request_, static_cast<double>(cut));
    const double excess = find_means(distribution, rewards, most_dropped * followers);
    if (!request_.level) return excess;

    // Only the packets that arrive during a dropped one's stay could have been delayed by it.
    const double cut_error = rounded_up(most_dropped * (followers + input.head_start));
    const auto whole_excess = [&] { return worse(excess, cut_error / allowed_in_distribution()); };
    delays.percentile = {};
    if (is_pilot || whole_excess() > 1) return whole_excess();
    rewards.clear();
    SolveOptions own = *options_;
    own.reserve(2 * sizeof(double) * static_cast<double>(chain.states()));
    delays.percentile = drain_percentile(chain, distribution, request_.service_rate,
                                         *request_.level, 2 * input.relative_error, cut_error, own);
    if (request_.wants_tail && delays.percentile.is_known()) {
      delays.tail = drain_tail(chain, distribution, request_.service_rate, delays.percentile.value,
                               2 * input.relative_error, cut_error, own);
    }
    summary.method += " and a passage time";
    if (delays.percentile.meets(tolerance_) || has_retried_) return whole_excess();
    // The distribution may be flatter than was thought, as between two humps.
    has_retried_ = true;
    const double width =
        delays.percentile.is_known() ? delays.percentile.error_bound / delays.percentile.value : 1;
    experience_->steepness = std::min(steepness(), cut_error / width / 2);
    return whole_excess();
  }

  DelayRequest request_;
  const SolveOptions* options_;
  CutExperience* experience_;
  CutForecast forecast_;
  double tolerance_;
  bool has_retried_ = false;
};

}  // namespace

void check_cut_path(const DelayRequest& request, const SolveOptions& options,
                    const CutExperience& experience) {
  CutExperience copy{experience.forecast_correction, experience.steepness};
  CutSolver solver(request, options, copy);
  check_forecast(solver.truncation(), options);
}

Delays solve_cut_path(const DelayRequest& request, const SolveOptions& options,
                      CutExperience& experience, SolveSummary& summary) {
  if (request.level && options.is_distributed()) {
    throw std::logic_error("a percentile needs the whole chain in one process");
  }
  CutSolver solver(request, options, experience);
  Truncation truncation = solver.truncation();
  solve_truncated(truncation, options);
  experience.forecast_correction = truncation.correction;
  solver.summary.iterations += summary.iterations;
  summary = solver.summary;
  return solver.delays;
}

}  // namespace sojourn::tandem
