#include "generators/tandem/drain_time.hpp"

#include <algorithm>
#include <cmath>

#include "engine/analysis/cost.hpp"
#include "engine/analysis/transient/passage_time.hpp"
#include "generators/tails/passage_tail.hpp"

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

/// Where the path is just after a packet has joined.
struct Joining {
  Joining(const CutChain& chain, const Enclosure& distribution) {
    const QueueCounts& counts = chain.counts();
    for (std::size_t number = 0; number < counts.size_up_to(chain.cut()); ++number) {
      long double weight = 0;
      long double error = 0;
      for (std::size_t phase = 0; phase < chain.phases(); ++phase) {
        const std::size_t state = number * chain.phases() + phase;
        weight += distribution.distribution[state] * chain.arrival_weight(phase);
        error += distribution.errors[state] * chain.arrival_weight(phase);
      }
      const auto joined = static_cast<StateIndex>(counts.after_arrival(counts.sums_of(number)));
      start.push_back({joined, static_cast<double>(weight)});
      errors.push_back(rounded_up(static_cast<double>(error)));
    }
  }

  /// Of the distribution, where it has that level.
  double uncertainty(double level, double weight_error, double cut_error) const {
    return cut_error + start_error(start, errors, level, weight_error) *
                           (1 + cut_error / std::min(level, 1 - level));
  }

  PassageRequest until_empty() const {
    PassageRequest request{.start = start, .targets = {0}, .mean = false};
    std::erase_if(request.start, [](const StateWeight& state) { return state.weight == 0; });
    return request;
  }

  std::vector<StateWeight> start;
  std::vector<double> errors;
};

SparseGenerator services_alone(const CutChain& chain, double service_rate) {
  const QueueCounts& counts = chain.counts();
  const auto services = [&](StateIndex number, std::vector<Transition>& out) {
    const QueueCounts::Sums sums = counts.sums_of(number);
    for (std::size_t queue = sums.size(); queue-- > 0;) {
      if (QueueCounts::packets_in(sums, queue) == 0) continue;
      out.push_back(
          {static_cast<StateIndex>(counts.after_service(number, sums, queue)), service_rate});
    }
  };
  return SparseGenerator::assemble(counts.size_up_to(chain.cut() + 1), services);
}

}  // namespace

BoundedValue drain_percentile(const CutChain& chain, const Enclosure& distribution,
                              double service_rate, double level, double weight_error,
                              double cut_error, const SolveOptions& options) {
  const Joining joining(chain, distribution);
  PassageRequest request = joining.until_empty();
  request.percentiles = {level};
  request.level_uncertainty = joining.uncertainty(level, weight_error, cut_error);
  if (!(request.level_uncertainty < std::min(level, 1 - level))) return {};
  const PassageResult result = solve_passage(services_alone(chain, service_rate), request, options);
  result.summary.check_finished();
  return result.percentiles.front();
}

Tail drain_tail(const CutChain& chain, const Enclosure& distribution, double service_rate,
                double horizon, double weight_error, double cut_error,
                const SolveOptions& options) {
  const Joining joining(chain, distribution);
  Tail tail =
      passage_tail(services_alone(chain, service_rate), joining.until_empty(), horizon, options);
  for (TailPoint& point : tail.points) {
    // The uncertainty is largest at the median.
    const double level = std::min(point.probability + point.error_bound, 0.5);
    point.error_bound += joining.uncertainty(level, weight_error, cut_error);
  }
  return tail;
}

}  // namespace sojourn::tandem
