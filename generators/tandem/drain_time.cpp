#include "generators/tandem/drain_time.hpp"

#include <algorithm>
#include <cmath>

#include "engine/transient/passage_time.hpp"
#include "generators/reach.hpp"

namespace sojourn::tandem {
namespace {

/// How far errors in the start's weights can move the distribution, where it has that level. If
/// each errs by at most r times itself and the rest adds up to e, that is 2 r min(F, 1 - F) + e.
double start_error(const std::vector<StateWeight>& start, const std::vector<double>& errors,
                   double level, double weight_error) {
  double least = 1;
  for (int power = -48; power < -4; power += 2) {
    double relative = std::ldexp(1.0, power);
    long double rest = 0;
    for (std::size_t k = 0; k < start.size(); ++k) {
      rest += std::max(0.0, errors[k] - relative * start[k].weight);
    }
    relative += 2 * weight_error;
    const double first_order =
        2 * relative * std::min(level, 1 - level) + static_cast<double>(rest);
    const double error = rounded_up(first_order * (1 + 8 * (relative + static_cast<double>(rest))));
    if (rest < 1.0 / 16) least = std::min(least, error);
    if (rest == 0) break;
  }
  return least;
}

}  // namespace

BoundedValue drain_percentile(const CutChain& chain, const stationary::Enclosure& law,
                              double service_rate, double level, double weight_error,
                              double cut_error, const SolveOptions& options) {
  const QueueCounts& counts = chain.counts();
  PassageRequest request{.start = {}, .targets = {0}, .mean = false, .percentiles = {level}};
  std::vector<double> errors;
  for (std::size_t number = 0; number < counts.size_up_to(chain.cut()); ++number) {
    long double weight = 0;
    long double error = 0;
    for (std::size_t phase = 0; phase < chain.phases(); ++phase) {
      const std::size_t state = number * chain.phases() + phase;
      weight += law.law[state] * chain.arrival_weight(phase);
      error += law.errors[state] * chain.arrival_weight(phase);
    }
    const auto joined = static_cast<StateIndex>(counts.after_arrival(counts.sums_of(number)));
    request.start.push_back({joined, static_cast<double>(weight)});
    errors.push_back(rounded_up(static_cast<double>(error)));
  }
  request.level_uncertainty = cut_error + start_error(request.start, errors, level, weight_error) *
                                              (1 + cut_error / std::min(level, 1 - level));
  if (!(request.level_uncertainty < std::min(level, 1 - level))) return {};
  std::erase_if(request.start, [](const StateWeight& start) { return start.weight == 0; });

  const auto services = [&](StateIndex number, std::vector<Transition>& out) {
    const QueueCounts::Sums sums = counts.sums_of(number);
    for (std::size_t queue = sums.size(); queue-- > 0;) {
      if (QueueCounts::packets_in(sums, queue) == 0) continue;
      out.push_back(
          {static_cast<StateIndex>(counts.after_service(number, sums, queue)), service_rate});
    }
  };
  const PassageResult result = solve_passage(
      SparseGenerator::assemble(counts.size_up_to(chain.cut() + 1), services), request, options);
  check_finished(result.summary);
  return result.percentiles.front();
}

}  // namespace sojourn::tandem
