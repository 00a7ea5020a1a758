#include "generators/tandem/truncated_path.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <ranges>
#include <stdexcept>

#include "engine/analysis/truncation/model_solver.hpp"
#include "engine/analysis/truncation/saved_levels.hpp"
#include "engine/core/parallel.hpp"
#include "generators/tandem/drain_time.hpp"
#include "generators/tandem/path_forecast.hpp"
#include "generators/tandem/path_model.hpp"

namespace sojourn::tandem {
namespace {

// The shares of the tolerance.
constexpr double share_of_the_truncation = 0.7;
constexpr double share_of_the_solver = 0.1;

/// Takes each new state to be like that with one packet less in its longest queue. Three queues of
/// 375,000 states then need a measured 147 steps, and about 240 from a guess that knows no queues.
std::vector<double> continued(const StateSpace& old, std::vector<double> distribution,
                              const StateSpace& next) {
  distribution.resize(next.states());
  if (next.states() <= old.states()) return distribution;
  // The states of one total are numbered together.
  const auto first_with = [&](std::uint32_t total) {
    EventModel::State state(next.model().variables.size());
    state.front() = total;
    return std::size_t{next.number_of(state).value_or(static_cast<StateIndex>(next.states()))};
  };
  const auto with = [&](std::uint32_t total) {
    return std::span(distribution)
        .subspan(first_with(total), first_with(total + 1) - first_with(total));
  };
  const auto mass_of = [&](std::uint32_t total) {
    const std::span<const double> probabilities = with(total);
    return std::accumulate(probabilities.begin(), probabilities.end(), 0.0);
  };
  // The truncation bends the totals just below it.
  const std::uint32_t most = old.model().variables.front().most;
  const std::uint32_t trusted = std::max(2U, most - most / 8);
  const double decay = std::min(1.0, mass_of(trusted) / mass_of(trusted - 1));
  const std::size_t phases = next.model().variables.back().most + 1;
  for (std::uint32_t total = trusted + 1; total <= next.model().variables.front().most; ++total) {
    for (std::size_t first = first_with(total), end = first_with(total + 1); first < end;
         first += phases) {
      // The phase is 0 here, so it also serves as the count before the first queue.
      EventModel::State state = next.state(first);
      const std::size_t longest =
          std::ranges::max(std::views::iota(std::size_t{0}, state.size() - 1) | std::views::reverse,
                           {}, [&](std::size_t v) { return state[v] - state[v + 1]; });
      for (std::size_t v = 0; v <= longest; ++v) --state[v];
      std::copy_n(&distribution[next.number_of(state).value()], phases, &distribution[first]);
    }
    const double scale = decay * mass_of(total - 1) / mass_of(total);
    for (double& probability : with(total)) probability *= scale;
  }
  return distribution;
}

class TruncatedPath {
 public:
  TruncatedPath(const DelayRequest& request, const SolveOptions& options,
                PathExperience& experience)
      : request_(request),
        options_(&options),
        experience_(&experience),
        model_(*request.input, request.queues, request.service_rate),
        forecast_(request, options),
        // Below this, rounding would spoil whatever a larger chain gained.
        tolerance_(std::clamp(options.tolerance, 1e-13, 0.1)) {}

  /// The search sees one measure, of the value 1, whose error is the worst of all relative ones.
  TruncatedChains chains() {
    // With this, the search starts no higher than where the bound is 1.
    constexpr double looseness = 20;
    const double offset = experience_->forecast_correction.value_or(0) - std::log(looseness);
    const auto model_at = [this](const TruncationLevels& levels) {
      return model_.at(levels.front());
    };
    const auto candidates = [this](const TruncationLevels& /*near*/, std::size_t states) {
      const auto size = [&](double truncation) {
        return std::round(PathModel::states(*request_.input, request_.queues, truncation));
      };
      const double truncation = least_level_with(
          1, [&](double larger) { return size(larger) >= static_cast<double>(states); });
      return std::vector(size(truncation) == static_cast<double>(states) ? 1 : 0,
                         TruncationLevels{static_cast<std::size_t>(truncation)});
    };
    return {
        .guesses = {[this, offset](double truncation) { return log_guess(truncation) + offset; }},
        .cost =
            [this](const TruncationLevels& levels) {
              return cost_on_a_rank(forecast_.cost(static_cast<double>(levels.front())), *options_);
            },
        .solve = std::bind_front(&TruncatedPath::solve_for_the_search, this),
        .loosenesses = {looseness},
        .known = experience_->forecast_correction ? TruncatedChains::Known::shape_and_size
                                                  : TruncatedChains::Known::shape,
        .saved = saved_chain_of(request_.is_trial ? ModelAt() : model_at, candidates, *options_)};
  }

  Delays delays;

 private:
  /// At first as for an exponential delay, halved because a percentile's bound is a power of 2.
  double steepness() const {
    const double level = request_.level.value();
    return experience_->steepness.value_or(-(1 - level) * std::log1p(-level) / 2);
  }

  double allowed_in_distribution() const {
    return share_of_the_truncation * tolerance_ * steepness();
  }

  double log_guess(double truncation) const {
    return forecast_.log_error(truncation) - (request_.level ? std::log(steepness()) : 0);
  }

  double solver_tolerance() const {
    const double for_means = share_of_the_solver * tolerance_;
    if (!request_.level) return for_means;
    const double nearer_end = std::min(*request_.level, 1 - *request_.level);
    return for_means * std::min(1.0, steepness() / nearer_end / 2);
  }

  /// The solver allows for a few roundings in a rate, and its bounds are in proportion to them.
  double inflation() const { return request_.input->roundings / roundings_in_a_rate; }

  /// Its rewards are those of the model, and then the share of the arrivals that is dropped.
  const Solution& find_distribution(std::size_t truncation, bool is_pilot) {
    const double states =
        PathModel::states(*request_.input, request_.queues, static_cast<double>(truncation));
    options_->report(fmt::format("truncated at {} packets, {:.0f} states", truncation, states));
    const EventModel model = model_.at(truncation);
    std::vector<EventModel::Function> rewards(model.rewards.size());
    std::ranges::transform(model.rewards, rewards.begin(), &EventModel::Quantity::value_in);
    rewards.emplace_back([&](const EventModel::State& state) {
      return state.front() == truncation ? model_.arrival_weight(state.back()) : 0;
    });
    ModelSolver& solver = experience_->solver;
    // Elimination fills in little with two queues.
    if (request_.queues <= 2) solver.few_states = 30000;
    solver.continued = continued;
    solver.adopts_iterates = request_.is_trial;
    experience_->last_level = truncation;
    return solver.solve(
        model, rewards,
        options_->with_tolerance(is_pilot ? 0.05 : solver_tolerance() / inflation()));
  }

  /// Returns the error ratio of the means. Each errs by at most the rate of drops, times the time
  /// that a dropped packet would have stayed, times what one packet can change the reward.
  double find_means(const Solution& solution, double missing_packets) {
    const Input& input = *request_.input;
    double ratio = 0;
    const auto mean_of = [&](std::size_t reward, double offset, double step) {
      BoundedValue mean = solution.rewards[reward];
      mean.error_bound *= inflation();
      const double of_the_truncation = missing_packets * step;
      const double rounding = 3 * input.relative_error * (mean.value + mean.error_bound + offset);
      mean.error_bound = rounded_up(mean.error_bound + of_the_truncation + rounding);
      ratio = worse(
          ratio, of_the_truncation / (share_of_the_truncation * tolerance_ * std::abs(mean.value)));
      return mean;
    };
    delays.mean = mean_of(0, 0, 1 / input.rate);
    delays.departure_scvs.clear();
    const auto longest_wait = static_cast<double>(std::ranges::max(input.waits));
    for (std::size_t queue = 0; queue < request_.queues; ++queue) {
      const double longest = longest_wait + static_cast<double>(queue) / request_.service_rate;
      delays.departure_scvs.push_back(mean_of(1 + queue, 2, 2 * input.rate * longest));
    }
    return request_.needs_means ? ratio : 0;
  }

  std::vector<TruncatedMeans> solve_for_the_search(const TruncationLevels& levels, double tolerance,
                                                   SolveSummary& summary) {
    const bool is_pilot = tolerance > tolerance_;
    const double error =
        solve(levels.front(), is_pilot, summary) * share_of_the_truncation * tolerance_;
    if (std::isnormal(error))
      experience_->forecast_correction =
          std::log(error) - log_guess(static_cast<double>(levels.front()));
    // With this bound the measure meets the tolerance just if the truncation keeps to its share.
    const double of_the_rest =
        is_pilot ? tolerance : (1 / (1 + tolerance_) - share_of_the_truncation) * tolerance_;
    return {{{{1, of_the_rest, BoundKind::proved}}, {{error}}}};
  }

  /// Returns the truncation error as a multiple of the one allowed.
  double solve(std::size_t truncation, bool is_pilot, SolveSummary& summary) {
    const Input& input = *request_.input;
    const Solution& solution = find_distribution(truncation, is_pilot);
    summary.follow_with(solution.summary, fmt::format("truncated at {} packets", truncation));

    const BoundedValue& dropped = solution.rewards.back();
    const double most_dropped =
        (dropped.value + inflation() * dropped.error_bound) * (1 + 4 * input.relative_error);
    const double followers = arrivals_during_stay(request_, static_cast<double>(truncation));
    const double ratio = find_means(solution, most_dropped * followers);
    if (!request_.level) return ratio;

    // Only the packets that arrive during a dropped one's stay could have been delayed by it.
    const double truncation_error = rounded_up(most_dropped * (followers + input.head_start));
    const auto whole_ratio = [&] {
      return worse(ratio, truncation_error / allowed_in_distribution());
    };
    delays.percentile = {};
    if (is_pilot || whole_ratio() > 1) return whole_ratio();
    const SolvedPath path{model_, *experience_->solver.space(), solution, inflation()};
    SolveOptions own = *options_;
    own.reserve(2 * sizeof(double) * static_cast<double>(path.space.states()));
    delays.percentile =
        drain_percentile(path, *request_.level, 2 * input.relative_error, truncation_error, own);
    if (request_.wants_tail && delays.percentile.is_known()) {
      delays.tail = drain_tail(path, delays.percentile.value, 2 * input.relative_error,
                               truncation_error, own);
    }
    summary.method += " and a passage time";
    if (delays.percentile.meets(tolerance_) || has_retried_) return whole_ratio();
    // The distribution may be flatter than was thought, as between two humps.
    has_retried_ = true;
    const double width =
        delays.percentile.is_known() ? delays.percentile.error_bound / delays.percentile.value : 1;
    experience_->steepness = std::min(steepness(), truncation_error / width / 2);
    return whole_ratio();
  }

  DelayRequest request_;
  const SolveOptions* options_;
  PathExperience* experience_;
  PathModel model_;
  PathForecast forecast_;
  double tolerance_;
  bool has_retried_ = false;
};

}  // namespace

void check_truncated_path(const DelayRequest& request, const SolveOptions& options,
                          const PathExperience& experience) {
  PathExperience copy{experience.forecast_correction, experience.steepness};
  TruncatedPath solver(request, options, copy);
  check_forecast(solver.chains(), options);
}

Delays solve_truncated_path(const DelayRequest& request, const SolveOptions& options,
                            PathExperience& experience, SolveSummary& summary) {
  if (request.level && options.is_distributed()) {
    throw std::logic_error("a percentile needs the whole chain in one process");
  }
  TruncatedPath solver(request, options, experience);
  const SolveSummary searched = solve_truncated(solver.chains(), options).summary;
  searched.check_finished();
  summary.follow_with(searched, "");
  return solver.delays;
}

}  // namespace sojourn::tandem
