#include "generators/truncation.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace sojourn {
namespace {

constexpr std::string_view subject = "the chain";
constexpr double least_cut = 2;

double forecast_cut(const Truncation& truncation, double low) {
  // Aiming a little low costs a few states, and missing costs a solve.
  const double correction = truncation.correction.value_or(0) + std::log(1.5);
  return least_cut_with(low,
                        [&](double cut) { return truncation.log_excess(cut) + correction <= 0; });
}

/// Empty if the chain is so small that a pilot would not pay.
std::optional<double> pilot_cut(const Truncation& truncation, double cut) {
  constexpr double few_states = 2000;
  constexpr double longest_pilot = 3;
  const Cost full = truncation.cost(cut);
  if (full.states < few_states) return std::nullopt;
  return least_cut_with(least_cut, [&](double smaller) {
    const Cost next = truncation.cost(smaller + 1);
    return next.states > full.states / 12 || next.seconds > longest_pilot;
  });
}

}  // namespace

double least_cut_with(double low, const std::function<bool(double)>& passes) {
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

void check_forecast(const Truncation& truncation, const SolveOptions& options) {
  const double cut = forecast_cut(truncation, least_cut);
  const double hope = truncation.correction ? 1 : 0.75;
  if (refusal_of(subject, truncation.cost(std::ceil(hope * cut)), options)) {
    check_cost(subject, truncation.cost(cut), options);
  }
}

void solve_truncated(Truncation& truncation, const SolveOptions& options) {
  const auto solve = [&](double cut, bool is_pilot) {
    const double excess = truncation.solve(static_cast<std::size_t>(cut), is_pilot);
    if (std::isnormal(excess))
      truncation.correction = std::log(excess) - truncation.log_excess(cut);
    return excess;
  };
  check_forecast(truncation, options);
  if (!truncation.correction) {
    if (const auto cut = pilot_cut(truncation, forecast_cut(truncation, least_cut)))
      solve(*cut, true);
  }
  constexpr int most_failures = 2;
  int failures = 0;
  double last_excess = std::numeric_limits<double>::infinity();
  for (double cut = forecast_cut(truncation, least_cut);;) {
    check_cost(subject, truncation.cost(cut), options);
    const double excess = solve(cut, false);
    failures += excess < last_excess ? 0 : 1;
    if (excess <= 1 || failures > most_failures) return;
    last_excess = excess;
    cut = forecast_cut(truncation, std::ceil(1.05 * cut));
  }
}

}  // namespace sojourn
