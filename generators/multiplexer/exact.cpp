#include "generators/multiplexer/exact.hpp"

#include <algorithm>
#include <cmath>

#include "engine/analysis/crossing.hpp"
#include "generators/multiplexer/losses.hpp"
#include "models/multiplexer/equivalent_capacity.hpp"

namespace sojourn::multiplexer {
namespace {

constexpr double least_allowance = negligible / 100;

/// The states that can be left out depend on the result, so rough solves find its size first.
Losses with_enough_states(const Link& link, LossRequest& request, const SolveOptions& options,
                          SolveSummary& summary) {
  const double share = std::clamp(options.tolerance / 4, 1e-16, 0.01);
  for (double shortfall = 1e-4;; shortfall *= shortfall) {
    Losses losses = losses_at(link, request, options, summary);
    const double wanted = share * losses.lost.value;
    if (losses.left_out <= wanted || request.allowance <= least_allowance) return losses;
    request.allowance =
        std::max(wanted > 0 ? wanted / 4 : request.allowance * shortfall, least_allowance);
  }
}

Losses bounded_losses(const Link& link, double capacity, const SolveOptions& options,
                      SolveSummary& summary) {
  if (!can_overflow(link, capacity)) {
    summary.method = "inspection";
    const BoundedValue zero{0, 0, BoundKind::proved};
    return {zero, zero};
  }
  const double ceiling = std::exp(log_loss_ceiling(link, capacity));
  LossRequest request{capacity, std::max(ceiling / 10, least_allowance), 2};
  check_losses(link,
               {capacity, std::max(request.allowance * options.tolerance, least_allowance), 2},
               options);
  Losses losses = with_enough_states(link, request, options, summary);
  // The worst case is far too cautious for a long buffer or a tiny drift. Then measure the effect.
  request.nudges_drifts = losses.drift_rounding > options.tolerance / 4;
  const Losses nudged = request.nudges_drifts ? losses_at(link, request, options, summary) : losses;
  for (const auto measure : {&Losses::overflow, &Losses::lost}) {
    BoundedValue& loss = losses.*measure;
    loss.error_bound += request.nudges_drifts ? 2 * std::abs((nudged.*measure).value - loss.value)
                                              : losses.drift_rounding * loss.value;
  }
  return losses;
}

/// The guess comes from Guérin's rule and the Gaussian one, which both overestimate.
CrossingGuess guess_capacity(const Link& link, double target) {
  const double exponent = -std::log(target);
  const double mean = mean_rate(link);
  const double capacity =
      std::min({equivalent_capacity(link, exponent / link.buffer),
                mean + rate_deviation(link) * std::sqrt(2 * exponent), 0.999 * peak_rate(link)});
  return {capacity, -std::max(1.0, 2 * exponent * capacity / (std::abs(capacity - mean) + 1e-300))};
}

BoundedValue bounded_capacity(const Link& link, double target, const SolveOptions& options,
                              SolveSummary& summary) {
  // Rates this close to a step count as on it, and rounding in the drifts is smaller still.
  constexpr double blur = 2 * same_rate_tolerance;
  const double tolerance = std::max(options.tolerance - 2 * blur, blur);
  CrossingGuess guess = guess_capacity(link, target);
  const auto search = [&](double share, bool is_rough) {
    const double allowance = std::max(share * std::min(target, 1 - target), 1e-300);
    const auto reading = [&](double capacity) {
      Losses losses =
          losses_at(link, {capacity, allowance, is_rough ? 6.0 : 2.0}, options, summary);
      if (is_rough) losses.overflow.error_bound = losses.overflow_just_before.error_bound = 0;
      return FallingFunction::Reading{losses.overflow, losses.overflow_just_before,
                                      std::move(losses.steps)};
    };
    Crossing crossing = find_crossing({.at = reading, .high = peak_rate(link)}, target, guess,
                                      is_rough ? 1e-4 : tolerance);
    guess = crossing.guess;
    crossing.place.error_bound += blur * crossing.place.value;
    crossing.place.kind = BoundKind::estimated;
    return crossing.place;
  };
  const double fine = std::min(tolerance, 1e-3) / 10;
  check_losses(link, {guess.place, std::max(fine * target, 1e-300), 8}, options);
  // Few states find the place cheaply, for their error is far below its bound.
  search(1, true);
  const BoundedValue capacity = search(fine, false);
  // The curve may be nearly flat there.
  return capacity.meets(options.tolerance) ? capacity : search(1e-16, false);
}

}  // namespace

MethodResult exact_measures(const Link& link, const SolveOptions& options) {
  MethodResult result;
  const auto add = [&](const char* measure, const BoundedValue& exact) {
    result.estimates.push_back(
        exact_estimate(measure, "link", exact, result.solves.back().summary, options.tolerance));
  };
  if (link.capacity) {
    SolveSummary& summary = result.solves.emplace_back(PartSolve{"link"}).summary;
    Losses losses;
    within_limits(summary, [&] {
      losses = bounded_losses(link, *link.capacity, options, summary);
      summary.conclude(
          losses.overflow.meets(options.tolerance) && losses.lost.meets(options.tolerance),
          options);
    });
    add("overflow_probability", losses.overflow);
    add("loss_fraction", losses.lost);
  }
  if (link.loss_target) {
    SolveSummary& summary = result.solves.emplace_back(PartSolve{"capacity"}).summary;
    BoundedValue capacity;
    within_limits(summary, [&] {
      capacity = bounded_capacity(link, *link.loss_target, options, summary);
      summary.conclude(capacity.meets(options.tolerance), options);
    });
    add("capacity", capacity);
  }
  return result;
}

}  // namespace sojourn::multiplexer
