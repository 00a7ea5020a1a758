#include "engine/analysis/truncation/error_forecast.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/core/rounding.hpp"

namespace sojourn {

double relative_to(const BoundedValue& measure, double error) {
  constexpr double largest = 1e30;
  return error <= negligible ? 0 : std::min(worse(0, error / std::abs(measure.value)), largest);
}

/// The factor that grows with the level is not part of the slope that is learnt.
double ErrorForecast::Tail::guessed_fall(double larger) const {
  return guess(cap) - guess(larger) + std::log((larger + 2) / (cap + 2));
}

double ErrorForecast::Tail::error_at(double larger) const {
  return (larger + 2) / (cap + 2) * error * std::exp(-steepness * guessed_fall(larger));
}

ErrorForecast::ErrorForecast(const std::vector<ErrorGuess>& guesses, double looseness,
                             bool learns_slopes)
    : looseness_(looseness), learns_slopes_(learns_slopes) {
  for (const ErrorGuess& guess : guesses) {
    constexpr double least_cap = 3;
    const double cap =
        least_cut_with(least_cap, [&](double larger) { return guess(larger) <= std::log(0.05); });
    tails_.push_back({guess, cap, looseness * std::exp(guess(cap))});
  }
}

Caps ErrorForecast::caps() const {
  Caps caps;
  for (const Tail& tail : tails_) caps.push_back(static_cast<std::size_t>(tail.cap));
  return caps;
}

double ErrorForecast::error_at(const Caps& caps) const {
  double error = 0;
  for (std::size_t q = 0; q < caps.size(); ++q) {
    error += tails_[q].error_at(static_cast<double>(caps[q]));
  }
  return error;
}

/// Equal shares of the error give the fewest states. What whole caps leave over is handed on, from
/// the steepest tail to the flattest.
Caps ErrorForecast::caps_for(double wanted_error) const {
  std::vector<std::size_t> order(tails_.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t q) {
    return -tails_[q].steepness * tails_[q].guessed_fall(tails_[q].cap + 1);
  });
  Caps caps(tails_.size());
  auto sharing = static_cast<double>(tails_.size());
  for (const std::size_t q : order) {
    const Tail& tail = tails_[q];
    const double share = wanted_error / sharing--;
    const double cap =
        least_cut_with(tail.cap, [&](double larger) { return tail.error_at(larger) <= share; });
    wanted_error -= tail.error_at(cap);
    caps[q] = static_cast<std::size_t>(cap);
  }
  return caps;
}

void ErrorForecast::learn_from(const CappedSolve& solved, const Caps& caps) {
  for (std::size_t q = 0; q < caps.size(); ++q) {
    double error = 0;
    for (std::size_t m = 0; m < solved.measures.size(); ++m) {
      if (std::isnan(solved.cap_errors[q][m] + solved.measures[m].value)) {
        throw LimitError(Outcome::breakdown, "the error that the caps cause has no bound");
      }
      error = std::max(error, relative_to(solved.measures[m], solved.cap_errors[q][m]));
    }
    Tail& tail = tails_[q];
    const auto cap = static_cast<double>(caps[q]);
    // A guess is no observation, and tells nothing of the slope.
    if (learns_slopes_ && has_learnt_ && cap > tail.cap && tail.error > 0 && error > 0) {
      // Other levels sway the error too, so one solve may not change the slope by much.
      tail.steepness =
          std::clamp(tail.steepness - std::log(error / tail.error_at(cap)) / tail.guessed_fall(cap),
                     tail.steepness / 4, 2 * tail.steepness);
    }
    tail.cap = cap;
    tail.error = error;
  }
  has_learnt_ = true;
}

}  // namespace sojourn
