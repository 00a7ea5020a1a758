#include "generators/tandem/drain_time.hpp"

#include <algorithm>
#include <cmath>

#include "engine/analysis/transient/passage_time.hpp"
#include "generators/tails/tails.hpp"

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
  Joining(const SolvedPath& path, const Context& context)
      : draining(path.model.draining_from(path.space.model().variables.front().most + 1), context) {
    const std::size_t phases = path.model.phases();
    for (std::size_t first = 0; first < path.space.states(); first += phases) {
      long double weight = 0;
      long double error = 0;
      for (std::size_t phase = 0; phase < phases; ++phase) {
        weight += path.solution.distribution[first + phase] * path.model.arrival_weight(phase);
        error +=
            path.solution.errors[first + phase] * path.inflation * path.model.arrival_weight(phase);
      }
      EventModel::State counts = path.space.state(first);
      counts.pop_back();
      for (std::uint32_t& packets : counts) ++packets;
      const StateIndex joined = draining.number_of(counts).value();
      start.push_back({joined, static_cast<double>(weight)});
      errors.push_back(rounded_up(static_cast<double>(error)));
    }
  }

  /// Of the distribution, where it has that level.
  double uncertainty(double level, double weight_error, double truncation_error) const {
    return truncation_error + start_error(start, errors, level, weight_error) *
                                  (1 + truncation_error / std::min(level, 1 - level));
  }

  PassageRequest until_empty() const {
    PassageRequest request{.start = start, .targets = {0}, .mean = false};
    std::erase_if(request.start, [](const StateWeight& state) { return state.weight == 0; });
    return request;
  }

  StateSpace draining;
  std::vector<StateWeight> start;
  std::vector<double> errors;
};

}  // namespace

BoundedValue drain_percentile(const SolvedPath& path, double level, double weight_error,
                              double truncation_error, const SolveOptions& options) {
  const Joining joining(path, options);
  PassageRequest request = joining.until_empty();
  request.percentiles = {level};
  request.level_uncertainty = joining.uncertainty(level, weight_error, truncation_error);
  if (!(request.level_uncertainty < std::min(level, 1 - level))) return {};
  const PassageResult result = solve_passage(joining.draining.generator(), request, options);
  result.summary.check_finished();
  return result.percentiles.front();
}

Tail drain_tail(const SolvedPath& path, double horizon, double weight_error,
                double truncation_error, const SolveOptions& options) {
  const Joining joining(path, options);
  Tail tail = passage_tail(joining.draining.generator(), joining.until_empty(), horizon, options);
  for (TailPoint& point : tail.points) {
    // The uncertainty is largest at the median.
    const double level = std::min(point.probability + point.error_bound, 0.5);
    point.error_bound += joining.uncertainty(level, weight_error, truncation_error);
  }
  return tail;
}

}  // namespace sojourn::tandem
