#include "generators/error_forecast.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/core/rounding.hpp"
#include "generators/truncation.hpp"

namespace sojourn {

double relative_to(const BoundedValue& measure, double error) {
  constexpr double largest = 1e30;
  return error <= negligible ? 0 : std::min(worse(0, error / std::abs(measure.value)), largest);
}

/// A refused packet would have mattered until its queue had emptied, hence the first factor.
double ErrorForecast::Tail::error_at(double larger) const {
  return (larger + 2) / (cap + 2) * error * std::exp(log_decay * (larger - cap));
}

ErrorForecast::ErrorForecast(const std::vector<double>& decays, double looseness)
    : looseness_(looseness) {
  for (const double decay : decays) {
    const double log_decay = std::log(std::clamp(decay, 1e-6, 1 - 1e-12));
    const auto error_with = [&](double cap) {
      return (cap + 2) * std::expm1(log_decay) * std::exp(log_decay * cap) /
             std::expm1(log_decay * (cap + 1));
    };
    constexpr double least_cap = 3;
    const double cap =
        least_cut_with(least_cap, [&](double larger) { return error_with(larger) <= 0.05; });
    tails_.push_back({log_decay, cap, looseness * error_with(cap)});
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
  std::ranges::stable_sort(order, {}, [&](std::size_t q) { return tails_[q].log_decay; });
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
    double log_decay = tail.log_decay;
    // A guess is no observation, and tells nothing of the decay.
    if (has_learnt_ && cap > tail.cap && tail.error > 0 && error > 0) {
      // Other caps sway the error too, so one solve may not change the decay by much.
      log_decay = std::clamp(log_decay + std::log(error / tail.error_at(cap)) / (cap - tail.cap),
                             2 * log_decay, log_decay / 4);
    }
    tail = {log_decay, cap, error};
  }
  has_learnt_ = true;
}

}  // namespace sojourn
