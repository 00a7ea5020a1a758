#include "engine/analysis/truncation/search.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/analysis/truncation/error_forecast.hpp"
#include "engine/core/rounding.hpp"
#include "engine/linear/backend.hpp"

namespace sojourn {
namespace {

// The shares of the tolerance.
constexpr double share_of_the_truncation = 0.8;
constexpr double share_of_the_solver = 0.15;

/// A pilot is wanted only for its errors, and has about this share of the last solve's states.
constexpr double share_of_a_pilot = 0.1;

class LevelSearch {
 public:
  LevelSearch(const TruncatedChains& chains, const SolveOptions& options)
      : chains_(&chains),
        options_(&options),
        // Below this, rounding would spoil whatever a larger chain gained.
        tolerance_(std::clamp(options.tolerance, 1e-13, has_shape() ? 0.1 : 0.01)),
        allowance_(share_of_the_truncation * tolerance_),
        saved_(chains.saved) {
    for (const double looseness : chains.loosenesses)
      forecasts_.emplace_back(chains.guesses, looseness, !has_shape());
  }

  Cost first_forecast() const { return cost_for(forecasts_.front(), allowance_); }

  /// A chain is refused only if it is beyond the limits even if the forecast errs against it.
  void check_hope() const {
    constexpr double factor_on_the_error = 20;
    Cost least = cost_for(forecast(), factor_on_the_error * allowance_);
    if (chains_->known == TruncatedChains::Known::shape && !has_solved_) {
      // The size of the error is still unknown, and may spare a quarter of each level.
      TruncationLevels levels = forecast().levels_for(allowance_);
      for (std::size_t& level : levels) level -= level / 4;
      least = chains_->cost(levels);
    }
    if (refusal_of("", least, *options_))
      check_cost("the chain", cost_for(forecast(), allowance_), *options_);
  }

  void run(Solution& reached) {
    int setbacks = 0;
    for (Step step = first_step();; step = next_step()) {
      choose_bound();
      check_hope();
      check_cost("the chain", chains_->cost(step.levels), *options_);
      const double error_before =
          has_solved_ ? present_error() : std::numeric_limits<double>::infinity();
      const std::vector<TruncatedMeans> bounds =
          chains_->solve(step.levels, step.tolerance, reached.summary);
      has_solved_ = true;
      if (bounds.size() < forecasts_.size()) forecasts_.erase(forecasts_.begin());
      for (std::size_t k = 0; k < bounds.size(); ++k)
        forecasts_[k].learn_from(bounds[k], step.levels);
      choose_bound();
      // The proof may suffice even if the search has given it up.
      for (std::size_t k = 0; k <= chosen_; ++k) {
        reached.rewards = with_all_errors(bounds[k]);
        reached.truncation_levels = step.levels;
        reached.truncation_error = bounds[k].probability_error;
        if (all_meet(reached.rewards, tolerance_)) return;
      }
      if (step.tolerance <= fine_tolerance() && !make_room_for_the_solver(bounds[chosen_])) return;
      // An error that does not follow a known shape has met a floor.
      constexpr int most_setbacks = 2;
      if (has_shape() && !(present_error() < error_before) && ++setbacks > most_setbacks) return;
    }
  }

 private:
  struct Step {
    TruncationLevels levels;
    double tolerance;
  };

  const ErrorForecast& forecast() const { return forecasts_[chosen_]; }
  bool has_shape() const { return chains_->known != TruncatedChains::Known::nothing; }
  double fine_tolerance() const { return share_of_the_solver * tolerance_; }
  double states_at(const TruncationLevels& levels) const { return chains_->cost(levels).states; }
  double present_error() const { return forecast().error_at(forecast().levels()); }

  Cost cost_for(const ErrorForecast& errors, double wanted_error) const {
    const double with_pilots = has_shape() ? 1 : 1.3;
    Cost cost = chains_->cost(errors.levels_for(wanted_error));
    cost.seconds *= with_pilots;
    return cost;
  }

  /// A proof counts a rare long event far more than it matters, and may then need far higher
  /// truncation levels.
  void choose_bound() {
    chosen_ = 0;
    if (forecasts_.size() == 1 || present_error() <= allowance_) return;
    const Cost proof = cost_for(forecasts_.front(), allowance_);
    // Once the estimate suffices, truncation levels that were raised for the proof do not add to
    // its cost.
    const ErrorForecast& estimate = forecasts_.back();
    const TruncationLevels needed = estimate.levels_for(allowance_);
    if (needed != estimate.levels() || estimate_seconds_ == 0) {
      estimate_seconds_ = chains_->cost(needed).seconds;
    }
    constexpr double most_times_as_long = 10;
    const bool is_too_costly =
        refusal_of("", proof, *options_) ||
        proof.seconds > worth_of_a_proof + most_times_as_long * estimate_seconds_;
    // The ranks' clocks may disagree.
    const Communicator& communicator = options_->communicator();
    communicator.together("choosing a bound",
                          [&] { chosen_ = communicator.any(is_too_costly) ? 1 : 0; });
  }

  /// Returns false if the solver is what misses the tolerance, for larger truncation levels would
  /// not help it.
  bool make_room_for_the_solver(const TruncatedMeans& solved) {
    double error = 0;
    for (const BoundedValue& measure : solved.measures) {
      error = std::max(error, relative_to(measure, measure.error_bound));
    }
    if (error >= 0.9 * tolerance_) return present_error() > error;
    allowance_ = std::min(allowance_, 0.9 * (tolerance_ - error));
    return true;
  }

  /// The best truncation levels with at most so many states, or else the present ones.
  TruncationLevels levels_within(double states) const {
    const auto after = [&](double halvings) {
      return forecast().levels_for(present_error() * std::exp2(-halvings));
    };
    const auto are_too_many = [&](double halvings) {
      constexpr double most_halvings = 500;
      return halvings > most_halvings || states_at(after(halvings)) > states;
    };
    return after(least_level_with(1, are_too_many) - 1);
  }

  Step pilot_at(TruncationLevels levels) const {
    const double true_error = std::min(forecast().error_at(levels) / forecast().looseness(), 0.01);
    return {std::move(levels), std::max(fine_tolerance(), true_error / 30)};
  }

  Step first_step() {
    if (chains_->known == TruncatedChains::Known::shape_and_size) return next_step();
    if (!has_shape()) return pilot_at(forecast().levels());
    // A known shape tells the size of the last chain, whose pilot is then as large as pays.
    constexpr double few_states = 2000;
    const double states = cost_for(forecast(), allowance_).states;
    if (states < few_states) return next_step();
    check_hope();
    return pilot_at(levels_within(states / 12));
  }

  Step next_step() {
    const TruncationLevels present = forecast().levels();
    // Tails flatten as they go on, so a long step aims low. That costs less than a second step.
    const double aim =
        has_shape()
            ? 0.6 * allowance_
            : 0.8 * allowance_ * std::pow(std::min(1.0, allowance_ / present_error()), 0.08);
    Step step{forecast().levels_for(aim), fine_tolerance()};
    const Cost last = chains_->cost(step.levels);
    constexpr double moment = 0.01;
    if (!has_shape() && last.seconds > moment &&
        share_of_a_pilot * last.states > 1.5 * states_at(present)) {
      // A forecast from small truncation levels is rough, so no pilot has over a hundred times
      // their states.
      TruncationLevels pilot =
          levels_within(std::min(share_of_a_pilot * last.states, 100 * states_at(present)));
      if (pilot != present) step = pilot_at(std::move(pilot));
    }
    return resumed(std::move(step), last.states);
  }

  /// Takes the chain of a checkpoint in the place of the first step that is about as large, unless
  /// the last step would be far smaller.
  Step resumed(Step step, double last_states) {
    const double states = states_at(step.levels);
    if (!saved_ || saved_->states > 4 * last_states) return step;
    if (step.tolerance > fine_tolerance() && saved_->states > 2 * states) return step;
    const SavedChain saved = std::exchange(saved_, std::nullopt).value();
    const bool is_like = std::abs(std::log(states / saved.states)) < 0.2;
    if (auto levels = saved.find_levels(is_like ? step.levels : levels_within(saved.states))) {
      if (*levels != step.levels) return {std::move(*levels), fine_tolerance()};
    }
    return step;
  }

  const TruncatedChains* chains_;
  const SolveOptions* options_;
  double tolerance_;
  /// The relative error that all the truncation levels together may cause.
  double allowance_;
  std::optional<SavedChain> saved_;
  /// One for each bound, and the one that steers the search.
  std::vector<ErrorForecast> forecasts_;
  std::size_t chosen_ = 0;
  bool has_solved_ = false;
  /// The forecast of the last solve with the estimated bound.
  double estimate_seconds_ = 0;
};

}  // namespace

std::string describe_levels(const TruncationLevels& levels) {
  return fmt::format("truncated at {} packets", fmt::join(levels, ", "));
}

std::vector<BoundedValue> with_all_errors(const TruncatedMeans& solved) {
  std::vector<BoundedValue> measures = solved.measures;
  for (std::size_t m = 0; m < measures.size(); ++m) {
    BoundedValue& measure = measures[m];
    double error = 0;
    for (const std::vector<double>& errors : solved.truncation_errors) error += errors[m];
    measure.error_bound += rounded_up(error);
    if (!(relative_to(measure, measure.error_bound) < 1)) measure = {};
  }
  return measures;
}

Cost forecast_cost(const TruncatedChains& chains, const SolveOptions& options) {
  return LevelSearch(chains, options).first_forecast();
}

void check_forecast(const TruncatedChains& chains, const SolveOptions& options) {
  LevelSearch(chains, options).check_hope();
}

Solution solve_truncated(const TruncatedChains& chains, const SolveOptions& options) {
  Solution reached;
  within_limits(reached.summary, [&] {
    LevelSearch(chains, options).run(reached);
    reached.summary.conclude(all_meet(reached.rewards, options.tolerance), options);
  });
  return reached;
}

std::vector<ErrorGuess> geometric_tails(const std::vector<double>& decays) {
  std::vector<ErrorGuess> guesses;
  guesses.reserve(decays.size());
  for (const double decay : decays) {
    // A refused packet would have mattered until its queue had emptied, hence the first factor.
    guesses.emplace_back([log_decay = std::log(std::clamp(decay, 1e-6, 1 - 1e-12))](double level) {
      return std::log((level + 2) * std::expm1(log_decay) / std::expm1(log_decay * (level + 1))) +
             log_decay * level;
    });
  }
  return guesses;
}

double least_level_with(double low, const std::function<bool(double)>& passes) {
  constexpr double largest = 1e15;
  if (passes(low)) return low;
  double high = 2 * low;
  while (high < largest && !passes(high)) low = std::exchange(high, 2 * high);
  while (high - low > 1) {
    const double middle = std::floor((low + high) / 2);
    (passes(middle) ? high : low) = middle;
  }
  return high;
}

}  // namespace sojourn
