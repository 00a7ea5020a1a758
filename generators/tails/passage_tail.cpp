#include <cmath>

#include "engine/core/rounding.hpp"
#include "generators/tails/tails.hpp"

namespace sojourn {
namespace {

/// Between 40 and 100 multiples of 1, 2 or 5 times a power of ten.
std::vector<double> round_times(double horizon) {
  const double exponent = std::floor(std::log10(horizon / 40));
  const double power = std::pow(10.0, std::abs(exponent));
  const auto time_of = [&](double units) { return exponent < 0 ? units / power : units * power; };
  double step = 5;
  while (step > 1 && time_of(40 * step) > horizon) step = std::floor(step / 2);
  std::vector<double> times;
  for (int k = 0; k <= 100 && time_of(k * step) <= horizon; ++k) times.push_back(time_of(k * step));
  return times;
}

}  // namespace

Tail passage_tail(const SparseGenerator& generator, const PassageRequest& passage, double horizon,
                  SolveOptions options) {
  const PassageRequest request{.start = passage.start,
                               .targets = passage.targets,
                               .mean = false,
                               .times = round_times(horizon)};
  // The tail is what the distribution function lacks of 1, so that needs nearly all its digits.
  options.tolerance = 1e-10;
  const PassageResult result = solve_passage(generator, request, options);
  result.summary.check_finished();
  Tail tail{.kind = BoundKind::proved};
  for (std::size_t k = 0; k < request.times.size(); ++k) {
    const BoundedValue& arrived = result.distribution[k];
    tail.points.push_back(
        {request.times[k], 1 - arrived.value, arrived.error_bound + unit_roundoff<>});
    if (arrived.kind != BoundKind::proved) tail.kind = arrived.kind;
  }
  return tail;
}

}  // namespace sojourn
