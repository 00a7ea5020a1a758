#include "generators/caps.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "engine/rounding.hpp"
#include "generators/truncation.hpp"

namespace sojourn {
namespace {

// The shares of the tolerance.
constexpr double share_of_the_caps = 0.8;
constexpr double share_of_the_solver = 0.15;

constexpr double least_cap = 3;
/// A pilot is wanted only for its errors, and has about this share of the last solve's states.
constexpr double share_of_a_pilot = 0.1;

/// A forecast of the error that one queue's cap causes, relative to the measure that it moves most.
/// It only steers the search: no bound rests on it.
struct ErrorForecast {
  double log_decay = 0;
  double cap = least_cap;
  double error = 0;

  /// As in an M/M/1 queue, at the least cap that moves its mean by under 5%.
  static ErrorForecast guessed(double decay, double looseness) {
    const double log_decay = std::log(std::clamp(decay, 1e-6, 1 - 1e-12));
    const auto error_at = [&](double cap) {
      return (cap + 2) * std::expm1(log_decay) * std::exp(log_decay * cap) /
             std::expm1(log_decay * (cap + 1));
    };
    const double cap =
        least_cut_with(least_cap, [&](double larger) { return error_at(larger) <= 0.05; });
    return {log_decay, cap, looseness * error_at(cap)};
  }

  /// A refused packet would have mattered until its queue had emptied, hence the first factor.
  double error_at(double larger) const {
    return (larger + 2) / (cap + 2) * error * std::exp(log_decay * (larger - cap));
  }

  double cap_for(double wanted_error) const {
    return least_cut_with(cap, [&](double larger) { return error_at(larger) <= wanted_error; });
  }

  void learn_decay(double new_cap, double new_error) {
    if (new_cap <= cap || error == 0 || new_error == 0) return;
    // Other caps sway the error too, so one solve may not change the decay by much.
    log_decay = std::clamp(log_decay + std::log(new_error / error_at(new_cap)) / (new_cap - cap),
                           2 * log_decay, log_decay / 4);
  }
};

/// It is finite even for a mean of 0, so that the search can still steer by it.
double relative_to(const BoundedValue& measure, double error) {
  constexpr double largest = 1e30;
  return error <= negligible ? 0 : std::min(worse(0, error / std::abs(measure.value)), largest);
}

class CapSearch {
 public:
  CapSearch(const CappedChains& chains, const SolveOptions& options)
      : chains_(&chains),
        options_(&options),
        // Below this, rounding would spoil whatever a larger chain gained.
        tolerance_(std::clamp(options.tolerance, 1e-13, 0.01)),
        allowance_(share_of_the_caps * tolerance_),
        saved_(chains.saved) {
    for (const double decay : chains.decays) {
      forecasts_.push_back(ErrorForecast::guessed(decay, chains.looseness));
    }
  }

  Effort effort_for(double wanted_error) const {
    constexpr double with_pilots = 1.3;
    Effort effort = chains_->effort(caps_for(wanted_error));
    effort.seconds *= with_pilots;
    return effort;
  }

  double allowance() const { return allowance_; }

  void run(Uncapped& reached) {
    for (Step step = pilot_at(present_caps());; step = next_step()) {
      check_prospects();
      check_reach("the chain", chains_->effort(step.caps), *options_);
      const CappedSolve solved = chains_->solve(step.caps, step.tolerance);
      reached = with_all_errors(solved, step.caps);
      learn_from(solved, step.caps);
      const auto meets = [&](const BoundedValue& measure) { return measure.meets(tolerance_); };
      if (std::ranges::all_of(reached.measures, meets)) return;
      if (step.tolerance > fine_tolerance()) continue;
      double solver_error = 0;
      for (const BoundedValue& measure : solved.measures) {
        solver_error = std::max(solver_error, relative_to(measure, measure.error_bound));
      }
      if (solver_error < 0.9 * tolerance_) {
        allowance_ = std::min(allowance_, 0.9 * (tolerance_ - solver_error));
      } else if (error_at(step.caps) <= solver_error) {
        // The solver is what misses the tolerance, and larger caps would not help it.
        return;
      }
    }
  }

 private:
  struct Step {
    Caps caps;
    double tolerance;
  };

  double fine_tolerance() const { return share_of_the_solver * tolerance_; }
  double states_at(const Caps& caps) const { return chains_->effort(caps).states; }
  Caps present_caps() const { return caps_for(std::numeric_limits<double>::infinity()); }

  double error_at(const Caps& caps) const {
    double error = 0;
    for (std::size_t q = 0; q < caps.size(); ++q) {
      error += forecasts_[q].error_at(static_cast<double>(caps[q]));
    }
    return error;
  }

  /// Equal shares of the error give the fewest states. What whole caps leave over is handed on,
  /// from the steepest tail to the flattest.
  Caps caps_for(double wanted_error) const {
    std::vector<std::size_t> order(forecasts_.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](std::size_t q) { return forecasts_[q].log_decay; });
    Caps caps(forecasts_.size());
    auto sharing = static_cast<double>(forecasts_.size());
    for (const std::size_t q : order) {
      const double cap = forecasts_[q].cap_for(wanted_error / sharing--);
      wanted_error -= forecasts_[q].error_at(cap);
      caps[q] = static_cast<std::size_t>(cap);
    }
    return caps;
  }

  /// The best caps with at most so many states, or else the present ones.
  Caps caps_within(double states) const {
    const double error = error_at(present_caps());
    const auto after = [&](double halvings) { return caps_for(error * std::exp2(-halvings)); };
    constexpr double most_halvings = 500;
    return after(least_cut_with(1,
                                [&](double halvings) {
                                  return halvings > most_halvings ||
                                         states_at(after(halvings)) > states;
                                }) -
                 1);
  }

  Step pilot_at(Caps caps) const {
    const double true_error = std::min(error_at(caps) / chains_->looseness, 0.01);
    return {std::move(caps), std::max(fine_tolerance(), true_error / 30)};
  }

  Step next_step() {
    const Caps present = present_caps();
    // Tails flatten as they go on, so a long step aims low. That costs less than a second step.
    const double aim =
        0.8 * allowance() * std::pow(std::min(1.0, allowance() / error_at(present)), 0.08);
    Step step{caps_for(aim), fine_tolerance()};
    const Effort last = chains_->effort(step.caps);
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

  /// Gives up at once if even a hopeful forecast of the last solve is beyond the limits.
  void check_prospects() const {
    constexpr double hope = 20;
    if (refusal_of("", effort_for(hope * allowance()), *options_)) {
      check_reach("the chain", effort_for(allowance()), *options_);
    }
  }

  void learn_from(const CappedSolve& solved, const Caps& caps) {
    for (std::size_t q = 0; q < caps.size(); ++q) {
      double error = 0;
      for (std::size_t m = 0; m < solved.measures.size(); ++m) {
        if (std::isnan(solved.cap_errors[q][m] + solved.measures[m].value)) {
          throw OutOfReach(Outcome::breakdown, "the error that the caps cause has no bound");
        }
        error = std::max(error, relative_to(solved.measures[m], solved.cap_errors[q][m]));
      }
      ErrorForecast& forecast = forecasts_[q];
      // A guess is no observation, and tells nothing of the decay.
      if (has_solved_) forecast.learn_decay(static_cast<double>(caps[q]), error);
      forecast.cap = static_cast<double>(caps[q]);
      forecast.error = error;
    }
    has_solved_ = true;
  }

  const CappedChains* chains_;
  const SolveOptions* options_;
  double tolerance_;
  /// The relative error that all the caps together may cause.
  double allowance_;
  std::optional<SavedChain> saved_;
  std::vector<ErrorForecast> forecasts_;
  bool has_solved_ = false;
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

Effort forecast_effort(const CappedChains& chains, const SolveOptions& options) {
  const CapSearch search(chains, options);
  return search.effort_for(search.allowance());
}

void solve_capped(const CappedChains& chains, const SolveOptions& options, Uncapped& reached) {
  CapSearch(chains, options).run(reached);
}

}  // namespace sojourn
