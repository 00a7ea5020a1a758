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
  return guess(level) - guess(larger) + std::log((larger + 2) / (level + 2));
}

double ErrorForecast::Tail::error_at(double larger) const {
  return (larger + 2) / (level + 2) * error * std::exp(-steepness * guessed_fall(larger));
}

ErrorForecast::ErrorForecast(const std::vector<ErrorGuess>& guesses, double looseness,
                             bool learns_slopes)
    : looseness_(looseness), learns_slopes_(learns_slopes) {
  for (const ErrorGuess& guess : guesses) {
    constexpr double least_level = 3;
    const double level = least_level_with(
        least_level, [&](double larger) { return guess(larger) <= std::log(0.05); });
    tails_.push_back({guess, level, looseness * std::exp(guess(level))});
  }
}

TruncationLevels ErrorForecast::levels() const {
  TruncationLevels levels;
  for (const Tail& tail : tails_) levels.push_back(static_cast<std::size_t>(tail.level));
  return levels;
}

double ErrorForecast::error_at(const TruncationLevels& levels) const {
  double error = 0;
  for (std::size_t q = 0; q < levels.size(); ++q) {
    error += tails_[q].error_at(static_cast<double>(levels[q]));
  }
  return error;
}

/// Equal shares of the error give the fewest states. What integer levels leave over is
/// handed on, from the steepest tail to the flattest.
TruncationLevels ErrorForecast::levels_for(double wanted_error) const {
  std::vector<std::size_t> order(tails_.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t q) {
    return -tails_[q].steepness * tails_[q].guessed_fall(tails_[q].level + 1);
  });
  TruncationLevels levels(tails_.size());
  auto sharing = static_cast<double>(tails_.size());
  for (const std::size_t q : order) {
    const Tail& tail = tails_[q];
    const double share = wanted_error / sharing--;
    const double level =
        least_level_with(tail.level, [&](double larger) { return tail.error_at(larger) <= share; });
    wanted_error -= tail.error_at(level);
    levels[q] = static_cast<std::size_t>(level);
  }
  return levels;
}

void ErrorForecast::learn_from(const TruncatedMeans& solved, const TruncationLevels& levels) {
  for (std::size_t q = 0; q < levels.size(); ++q) {
    double error = 0;
    for (std::size_t m = 0; m < solved.measures.size(); ++m) {
      if (std::isnan(solved.truncation_errors[q][m] + solved.measures[m].value)) {
        throw LimitError(Outcome::breakdown, "the truncation error has no bound");
      }
      error = std::max(error, relative_to(solved.measures[m], solved.truncation_errors[q][m]));
    }
    Tail& tail = tails_[q];
    const auto level = static_cast<double>(levels[q]);
    // A guess is no observation, and tells nothing of the slope.
    if (learns_slopes_ && has_learnt_ && level > tail.level && tail.error > 0 && error > 0) {
      // Other levels sway the error too, so one solve may not change the slope by much.
      tail.steepness = std::clamp(
          tail.steepness - std::log(error / tail.error_at(level)) / tail.guessed_fall(level),
          tail.steepness / 4, 2 * tail.steepness);
    }
    tail.level = level;
    tail.error = error;
  }
  has_learnt_ = true;
}

}  // namespace sojourn
