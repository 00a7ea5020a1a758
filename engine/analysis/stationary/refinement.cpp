#include "engine/analysis/stationary/refinement.hpp"

#include <cmath>

namespace sojourn {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

/// The flows add up to 1. Below this, a weighted residual would be lost to underflow.
constexpr double tiniest_flow = 1e-290;

/// A solver in doubles cannot be relied on for more digits than this in one run.
constexpr double deepest_fall = 1e-11;

struct Mean {
  double total = 0;
  double weight = 0;

  Mean operator+(const Mean& other) const { return {total + other.total, weight + other.weight}; }
};

}  // namespace

Refinement::Refinement(const ExplicitOperator& generator, const Goal& goal,
                       std::span<const double> guess, const SolveOptions& options,
                       SavedDistribution& saved)
    : generator_(generator),
      prover_(generator, goal.tolerance),
      goal_(goal),
      options_(options),
      saved_(saved),
      x_(generator.exit_rates().size()) {
  if (resume()) return;
  const std::size_t size = x_.size();
  const Vector& exit_rates = generator_.exit_rates();
  const long double total =
      generator_.communicator().sum(sum_entries(guess.size(), [&](std::size_t i) {
        return static_cast<long double>(guess[i]) * exit_rates[i];
      }));
  const auto states = static_cast<long double>(generator_.states());
  has_been_corrected_ = total > 0;
  for_each_entry(size, [&](std::size_t i) {
    x_[i] = total > 0 ? guess[i] / total : 1 / (states * exit_rates[i]);
  });
  renew_weights();
}

bool Refinement::resume() {
  const std::optional<SavedDistribution::Stage> stage = saved_.restore(x_);
  if (!stage) return false;
  is_resumed_ = true;
  least_flow_ = stage->least_flow;
  has_been_corrected_ = true;
  renew_weights();
  // Without a supersolution it was still finding the sizes of the flows.
  has_been_corrected_ = stage->had_supersolution;
  return true;
}

void Refinement::save_if_due() {
  if (!is_unsaved_ || !saved_.is_due()) return;
  saved_.save(x_, {least_flow_, prover_.has_supersolution()});
  is_unsaved_ = false;
}

double Refinement::flow(std::size_t state) const {
  return static_cast<double>(std::abs(x_[state]) * generator_.exit_rates()[state]);
}

/// 0 for a guess that is empty.
double Refinement::total_flow(const Vector& guess) const {
  const Vector& exit_rates = generator_.exit_rates();
  return generator_.communicator().sum(
      sum_entries(guess.size(), [&](std::size_t i) { return guess[i] * exit_rates[i]; }));
}

/// The least of the mean flows of all states, of the states that earn each reward, and of each
/// state that is wanted for itself.
double Refinement::least_flow_that_counts() const {
  const std::size_t size = x_.size();
  double least = 1 / static_cast<double>(generator_.states());
  // The start tells nothing of the flows.
  if (!has_been_corrected_ && least_flow_ > 0) return least_flow_;
  for (const Reward& reward : goal_.rewards) {
    const Mean mean = generator_.sum([&](std::size_t i) {
      const double worth = std::abs(reward.values[i]);
      return Mean{worth * static_cast<double>(std::abs(x_[i])), worth / generator_.exit_rates()[i]};
    });
    if (mean.weight > 0) least = std::min(least, mean.total / mean.weight);
  }
  for (std::size_t state = goal_.first_relative; state < size; ++state) {
    least = std::min(least, flow(state));
  }
  // An entry far below the weights' floor is noise, and may be tiny by chance.
  const double lowest_seen =
      has_been_corrected_ && least_flow_ > 0 ? least_flow_ * deepest_fall : 0;
  return std::max({generator_.communicator().min(least), lowest_seen, tiniest_flow});
}

bool Refinement::weights_are_stale() const {
  const double least = least_flow_that_counts();
  const auto slack = [&](std::size_t i) { return Largest{1 / (weights_[i] * (flow(i) + least))}; };
  return generator_.sum(slack).size > 100.0;
}

void Refinement::renew_weights() {
  prover_.forget_supersolution();
  const long double total =
      generator_.sum([&](std::size_t i) { return x_[i] * generator_.exit_rates()[i]; });
  if (std::isnormal(total)) for_each_entry(x_.size(), [&](std::size_t i) { x_[i] /= total; });
  least_flow_ = least_flow_that_counts();
  weights_.resize(x_.size());
  for_each_entry(x_.size(), [&](std::size_t i) { weights_[i] = 1 / (flow(i) + least_flow_); });
}

void Refinement::adapt_solver() {
  if (!solver_->adapts()) return;
  Vector distribution(x_.size());
  for_each_entry(distribution.size(), [&](std::size_t i) {
    distribution[i] = std::max(flow(i), 1e-3 * least_flow_) / generator_.exit_rates()[i];
  });
  solver_->adapt(std::move(distribution));
}

/// Follows the solver's own guesses until the flows change by less than `settled`, and returns
/// false if it has none. They cost more than its steps, but those work best near the distribution.
bool Refinement::follow_guesses(double settled) {
  const Vector& exit_rates = generator_.exit_rates();
  constexpr int most_guesses = 40;
  for (int guesses = 0; guesses < most_guesses && !out_of_time(); ++guesses) {
    const Vector guess = solver_->better_guess();
    const double total = total_flow(guess);
    if (!std::isnormal(total)) return guesses > 0;
    const double change = generator_.sum([&](std::size_t i) {
      const long double old = std::exchange(x_[i], guess[i] / total);
      return static_cast<double>(std::abs(x_[i] - old)) * exit_rates[i];
    });
    has_been_corrected_ = true;
    is_unsaved_ = true;
    const double least_before = least_flow_;
    renew_weights();
    adapt_solver();
    if (change < settled && least_flow_ > 0.8 * least_before) break;
  }
  return true;
}

Refinement::Attempt Refinement::solve(Vector& residual, double target,
                                      StagnationCriterion criterion, Vector& solution,
                                      std::function<bool()> wants_pause) {
  const double start = generator_.weighted_norm(residual, weights_);
  if (start <= target) return {.improved = true, .has_stagnated = false, .has_paused = false};
  ConvergenceMonitor monitor(start, std::max(target, start * deepest_fall), criterion, options_,
                             generator_.communicator());
  monitor.pause_if(std::move(wants_pause));
  solver_->solve(residual, weights_, solution, monitor);
  steps_ += monitor.steps();
  return {monitor.norm() < start / 2 || monitor.is_met(monitor.norm()), monitor.has_stagnated(),
          monitor.has_paused()};
}

bool Refinement::add_correction(const Vector& correction) {
  // The correction may hold any multiple of the distribution. Taking that out keeps the scale of x.
  const long double total = generator_.sum(
      [&](std::size_t i) { return (x_[i] + correction[i]) * generator_.exit_rates()[i]; });
  if (!std::isnormal(total)) return false;
  for_each_entry(x_.size(), [&](std::size_t i) { x_[i] = (x_[i] + correction[i]) / total; });
  has_been_corrected_ = true;
  is_unsaved_ = true;
  return true;
}

/// Returns false if the solver should not be asked again.
bool Refinement::correct(Vector residual, double target) {
  // A solver shows its correction only when it ends, so it is stopped and started again for a save.
  for (bool has_improved = false;; has_improved = true) {
    Vector correction = filled(x_.size(), 0.0);
    const Attempt attempt =
        solve(residual, target, criterion_, correction, [&] { return saved_.is_due(); });
    if (!attempt.improved || !add_correction(correction)) {
      return has_improved && !attempt.has_stagnated;
    }
    if (!attempt.has_paused) return !attempt.has_stagnated;
    save_if_due();
    correction = Vector();
    residual = Vector();
    residual = prover_.residual_of(x_).values;
  }
}

std::size_t Refinement::busiest_state() const {
  const auto own = std::ranges::min_element(weights_);
  const std::vector<double> lightest = generator_.communicator().gather(
      weights_.empty() ? infinity : std::min(1 / tiniest_flow, *own));
  const auto holder =
      static_cast<std::size_t>(std::ranges::min_element(lightest) - lightest.begin());
  return holder == generator_.communicator().rank()
             ? static_cast<std::size_t>(own - weights_.begin())
             : held_elsewhere;
}

/// Solves for the y whose sources are 1 / weights, and whose one sink is the busiest state. A loose
/// solve will do, for the prover checks the result.
bool Refinement::find_supersolution() {
  const std::size_t size = x_.size();
  const std::size_t pivot = busiest_state();
  Vector y = filled(size, 0.0);
  std::optional<Vector> residual = filled(size, 0.0);
  constexpr int most_tries = 4;
  for (int tries = 0; residual && tries < most_tries; ++tries) {
    Vector& sources = *residual;
    const double total = generator_.sum(
        [&](std::size_t i) { return sources[i] = i == pivot ? 0 : sources[i] + 1 / weights_[i]; });
    if (pivot != held_elsewhere) sources[pivot] = -total;
    const Attempt attempt = solve(sources, 0.5, criterion_.for_the_supersolution(), y);
    residual.reset();
    residual = prover_.offer(y, pivot, weights_);
    if (attempt.has_stagnated || out_of_time()) break;
  }
  last_ratio_ = infinity;
  return prover_.has_supersolution();
}

/// Holds the bound against the goal, and corrects x once if that is not met.
std::optional<Refinement::Ending> Refinement::close_in() {
  Residual residual = prover_.residual_of(x_);
  const Prover::Ratio ratio = prover_.ratio(residual, weights_);
  residual.errors = Vector();
  double error_ratio = prover_.sensitivity(x_) * ratio.whole / goal_.tolerance;
  if (error_ratio < 1 || !goal_.rewards.empty() ||
      generator_.communicator().any(goal_.first_relative < x_.size())) {
    // While x is rough, a smaller ratio shows how the bounds will fall.
    const double scaled_down = std::max(1.0, error_ratio);
    Enclosure enclosure = prover_.enclose(x_, ratio.whole / scaled_down);
    const double scaled_error_ratio = goal_.error_ratio(enclosure);
    if (error_ratio < 1 && scaled_error_ratio <= 1) {
      solved_ = std::move(enclosure);
      return Ending::solved;
    }
    error_ratio = scaled_down * std::clamp(scaled_error_ratio, 1.0, 1e6);
  }
  // Doubles are enough for as long as their rounding is far below what is wanted.
  if (8 * ratio.floor > ratio.whole / error_ratio && prover_.extend()) return std::nullopt;
  if (ratio.whole < 2 * ratio.floor) return Ending::at_rounding_floor;
  const bool is_first = last_ratio_ == infinity;
  if (!(ratio.whole < 0.9 * std::exchange(last_ratio_, ratio.whole))) return Ending::stalled;
  const double target = std::max(0.5 * ratio.whole / error_ratio - ratio.floor, ratio.floor / 4);
  // One correction mostly does. If not, the solver gains from the better distribution.
  if (!is_first) adapt_solver();
  if (!correct(std::move(residual.values), target)) return Ending::stalled;
  return std::nullopt;
}

Refinement::Ending Refinement::run(LinearSolver& solver, StagnationCriterion criterion) {
  solver_ = &solver;
  criterion_ = criterion;
  const bool is_resumed = std::exchange(is_resumed_, false);
  if (!has_been_corrected_ && !is_resumed) take_first_guess();
  adapt_solver();
  // A guess finds the size of tiny flows quickly, but is slow to move the bulk of the distribution.
  if (!is_resumed && follow_guesses(infinity)) has_been_corrected_ = false;
  Ending ending = refine();
  if (ending == Ending::stalled && follow_guesses(1e-6)) ending = refine();
  save_if_due();
  return ending;
}

void Refinement::take_first_guess() {
  const Vector guess = solver_->first_guess();
  const double total = total_flow(guess);
  if (!std::isnormal(total)) return;
  // It tells too little of the flows for the weights to follow it.
  for_each_entry(x_.size(), [&](std::size_t i) { x_[i] = guess[i] / total; });
}

Refinement::Ending Refinement::refine() {
  last_ratio_ = infinity;
  constexpr int most_rounds = 100;
  const std::size_t steps_before = steps_;
  for (int round = 0; round < most_rounds && !out_of_time(); ++round) {
    if (steps_ - steps_before > criterion_.in_all) break;
    save_if_due();
    if (!has_been_corrected_ || weights_are_stale()) {
      // First get the sizes of the flows right, for the supersolution is fitted to them.
      const double target = has_been_corrected_ ? 1e-9 : 1e-4;
      if (has_been_corrected_) {
        renew_weights();
        adapt_solver();
      }
      if (!correct(prover_.residual_of(x_).values, target)) return Ending::stalled;
      if (!weights_are_stale()) {
        renew_weights();
        adapt_solver();
      }
    } else if (!prover_.has_supersolution()) {
      if (!find_supersolution()) return Ending::stalled;
    } else if (const std::optional<Ending> ending = close_in()) {
      return *ending;
    }
  }
  return Ending::stalled;
}

Enclosure Refinement::take_enclosure() {
  if (!solved_.empty() || !prover_.has_supersolution()) return std::move(solved_);
  return prover_.enclose(x_, prover_.ratio(prover_.residual_of(x_), weights_).whole);
}

}  // namespace sojourn
