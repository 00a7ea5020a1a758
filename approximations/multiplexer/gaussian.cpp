// `gaussian`: the stationary rule of Guérin, Ahmadi and Naghshineh (see docs/multiplexer.md). With
// the mean m and the standard deviation σ of the input rate,
//
//     ε = exp(-((c - m) / σ)² / 2) / sqrt(2π),        c = m + σ sqrt(2 ln(1 / ε) - ln 2π).
//
// It ignores the buffer and takes the rate for normal, so it may ask for more than the peak rate.

#include <numbers>

#include "approximations/multiplexer/capacity_rule.hpp"
#include "approximations/multiplexer/methods.hpp"

namespace sojourn::multiplexer {
namespace {

constexpr double two_pi = 2 * std::numbers::pi;

double gaussian_overflow(const Link& link, double capacity) {
  const double deviations = (capacity - mean_rate(link)) / rate_deviation(link);
  return std::exp(-deviations * deviations / 2) / std::sqrt(two_pi);
}

std::optional<double> gaussian_capacity(const Link& link, double loss_target) {
  const double square = -2 * std::log(loss_target) - std::log(two_pi);
  if (square < 0) return std::nullopt;
  return mean_rate(link) + rate_deviation(link) * std::sqrt(square);
}

}  // namespace

MethodResult gaussian(const Link& link, const SolveOptions& /*options*/) {
  return apply({gaussian_overflow, gaussian_capacity}, link);
}

}  // namespace sojourn::multiplexer
