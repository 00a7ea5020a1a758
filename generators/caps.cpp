#include "generators/caps.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/core/rounding.hpp"
#include "engine/linear/backend.hpp"
#include "generators/error_forecast.hpp"
#include "generators/truncation.hpp"

namespace sojourn {
namespace {

// The shares of the tolerance.
constexpr double share_of_the_caps = 0.8;
constexpr double share_of_the_solver = 0.15;

// About how far the bounds lie above the true errors, as measured on the examples.
constexpr double looseness_of_a_proof = 300;
constexpr double looseness_of_an_estimate = 4;

/// A pilot is wanted only for its errors, and has about this share of the last solve's states.
constexpr double share_of_a_pilot = 0.1;

/// Gives up on a chain only if it is beyond the limits even with this factor on the error allowed.
constexpr double hope = 20;

class CapSearch {
 public:
  CapSearch(const CappedChains& chains, const SolveOptions& options)
      : chains_(&chains),
        options_(&options),
        // Below this, rounding would spoil whatever a larger chain gained.
        tolerance_(std::clamp(options.tolerance, 1e-13, 0.01)),
        allowance_(share_of_the_caps * tolerance_),
        saved_(chains.saved) {
    if (chains.has_proof) forecasts_.emplace_back(chains.decays, looseness_of_a_proof);
    forecasts_.emplace_back(chains.decays, looseness_of_an_estimate);
  }

  Cost first_forecast() const { return cost_for(forecasts_.front(), allowance_); }

  void run(Uncapped& reached) {
    for (Step step = pilot_at(forecast().caps());; step = next_step()) {
      choose_bound();
      if (refusal_of("", cost_for(forecast(), hope * allowance_), *options_)) {
        check_cost("the chain", cost_for(forecast(), allowance_), *options_);
      }
      check_cost("the chain", chains_->cost(step.caps), *options_);
      const std::vector<CappedSolve> bounds = chains_->solve(step.caps, step.tolerance);
      if (bounds.size() < forecasts_.size()) forecasts_.erase(forecasts_.begin());
      for (std::size_t k = 0; k < bounds.size(); ++k)
        forecasts_[k].learn_from(bounds[k], step.caps);
      choose_bound();
      // The proof may suffice even if the search has given it up.
      for (std::size_t k = 0; k <= chosen_; ++k) {
        reached = with_all_errors(bounds[k], step.caps);
        if (all_meet(reached.measures, tolerance_)) return;
      }
      if (step.tolerance <= fine_tolerance() && !make_room_for_the_solver(bounds[chosen_])) return;
    }
  }

 private:
  struct Step {
    Caps caps;
    double tolerance;
  };

  const ErrorForecast& forecast() const { return forecasts_[chosen_]; }
  double fine_tolerance() const { return share_of_the_solver * tolerance_; }
  double states_at(const Caps& caps) const { return chains_->cost(caps).states; }
  double present_error() const { return forecast().error_at(forecast().caps()); }

  Cost cost_for(const ErrorForecast& errors, double wanted_error) const {
    constexpr double with_pilots = 1.3;
    Cost cost = chains_->cost(errors.caps_for(wanted_error));
    cost.seconds *= with_pilots;
    return cost;
  }

  /// A proof counts a rare long event far more than it matters, and may then need far longer caps.
  void choose_bound() {
    chosen_ = 0;
    if (forecasts_.size() == 1 || present_error() <= allowance_) return;
    const Cost proof = cost_for(forecasts_.front(), allowance_);
    // Once the estimate suffices, caps that were raised for the proof do not add to its cost.
    const ErrorForecast& estimate = forecasts_.back();
    const Caps needed = estimate.caps_for(allowance_);
    if (needed != estimate.caps() || estimate_seconds_ == 0) {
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

  /// Returns false if the solver is what misses the tolerance, for larger caps would not help it.
  bool make_room_for_the_solver(const CappedSolve& solved) {
    double error = 0;
    for (const BoundedValue& measure : solved.measures) {
      error = std::max(error, relative_to(measure, measure.error_bound));
    }
    if (error >= 0.9 * tolerance_) return present_error() > error;
    allowance_ = std::min(allowance_, 0.9 * (tolerance_ - error));
    return true;
  }

  /// The best caps with at most so many states, or else the present ones.
  Caps caps_within(double states) const {
    const auto after = [&](double halvings) {
      return forecast().caps_for(present_error() * std::exp2(-halvings));
    };
    const auto are_too_many = [&](double halvings) {
      constexpr double most_halvings = 500;
      return halvings > most_halvings || states_at(after(halvings)) > states;
    };
    return after(least_cut_with(1, are_too_many) - 1);
  }

  Step pilot_at(Caps caps) const {
    const double true_error = std::min(forecast().error_at(caps) / forecast().looseness(), 0.01);
    return {std::move(caps), std::max(fine_tolerance(), true_error / 30)};
  }

  Step next_step() {
    const Caps present = forecast().caps();
    // Tails flatten as they go on, so a long step aims low. That costs less than a second step.
    const double aim =
        0.8 * allowance_ * std::pow(std::min(1.0, allowance_ / present_error()), 0.08);
    Step step{forecast().caps_for(aim), fine_tolerance()};
    const Cost last = chains_->cost(step.caps);
    constexpr double moment = 0.01;
    if (last.seconds > moment && share_of_a_pilot * last.states > 1.5 * states_at(present)) {
      // A forecast from small caps is rough, so no pilot has over a hundred times their states.
      Caps pilot = caps_within(std::min(share_of_a_pilot * last.states, 100 * states_at(present)));
      if (pilot != present) step = pilot_at(std::move(pilot));
    }
    return resumed(std::move(step), last.states);
  }

  /// Takes the chain of a checkpoint in the place of the first step that is about as large, unless
  /// the last step would be far smaller.
  Step resumed(Step step, double last_states) {
    const double states = states_at(step.caps);
    if (!saved_ || saved_->states > 4 * last_states) return step;
    if (step.tolerance > fine_tolerance() && saved_->states > 2 * states) return step;
    const SavedChain saved = std::exchange(saved_, std::nullopt).value();
    const bool is_like = std::abs(std::log(states / saved.states)) < 0.2;
    if (auto caps = saved.find_caps(is_like ? step.caps : caps_within(saved.states))) {
      if (*caps != step.caps) return {std::move(*caps), fine_tolerance()};
    }
    return step;
  }

  const CappedChains* chains_;
  const SolveOptions* options_;
  double tolerance_;
  /// The relative error that all the caps together may cause.
  double allowance_;
  std::optional<SavedChain> saved_;
  /// One for each bound, and the one that steers the search.
  std::vector<ErrorForecast> forecasts_;
  std::size_t chosen_ = 0;
  /// The forecast of the last solve with the estimated bound.
  double estimate_seconds_ = 0;
};

}  // namespace

std::string describe_caps(const Caps& caps) {
  return fmt::format("caps of {} packets", fmt::join(caps, ", "));
}

Uncapped with_all_errors(const CappedSolve& solved, const Caps& caps) {
  Uncapped uncapped{solved.measures, caps, solved.probability_error};
  for (std::size_t m = 0; m < uncapped.measures.size(); ++m) {
    BoundedValue& measure = uncapped.measures[m];
    double error = 0;
    for (const std::vector<double>& errors : solved.cap_errors) error += errors[m];
    measure.error_bound += rounded_up(error);
    if (!(relative_to(measure, measure.error_bound) < 1)) measure = {};
  }
  return uncapped;
}

Cost forecast_cost(const CappedChains& chains, const SolveOptions& options) {
  return CapSearch(chains, options).first_forecast();
}

void solve_capped(const CappedChains& chains, const SolveOptions& options, Uncapped& reached) {
  CapSearch(chains, options).run(reached);
}

}  // namespace sojourn
