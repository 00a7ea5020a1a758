#include "generators/tandem/path_solver.hpp"

#include <algorithm>
#include <cmath>

#include "engine/core/rounding.hpp"
#include "generators/tandem/bandwidth.hpp"
#include "generators/tandem/delay_sum.hpp"
#include "generators/tandem/one_queue.hpp"

namespace sojourn::tandem {
namespace {

Delays poisson_delays(const DelayRequest& request, const SolveOptions& options) {
  const ErlangStage erlang = erlang_stage_of(request);
  const double stage_rate = erlang.rate;
  const double rate_error = erlang.rate_error;
  if (!(stage_rate > 2 * rate_error))
    return {.departure_scvs = std::vector<BoundedValue>(request.queues)};
  const auto scaled = [&](const BoundedValue& at_rate_one) {
    const double value = at_rate_one.value / stage_rate;
    return BoundedValue{
        value,
        rounded_up((at_rate_one.error_bound + value * rate_error) / (stage_rate - rate_error)),
        at_rate_one.kind};
  };
  Delays delays{
      .mean = scaled({static_cast<double>(request.queues), 0, BoundKind::proved}),
      .departure_scvs = std::vector(request.queues, BoundedValue{1, 0, BoundKind::proved})};
  const traffic::PhaseType stage{.alpha = {1}, .s = {{-1}}, .exits = {1}};
  if (request.level) {
    delays.percentile =
        scaled(percentile_of_sum(std::vector(request.queues, &stage), *request.level, 0, options));
  }
  return delays;
}

Delays one_queue_delays(const DelayRequest& request, const SolveOptions& options) {
  const OneQueue queue = solve_one_queue(*request.input, request.service_rate, options);
  const double error = queue.relative_error;
  const double scv = queue.departures.scv;
  Delays delays{.mean = {queue.mean_delay, error * queue.mean_delay},
                .departure_scvs = {{scv, error * (scv + 1)}}};
  if (request.level) {
    delays.percentile = percentile_of_sum({&queue.delay}, *request.level, error, options);
    delays.percentile.kind = BoundKind::estimated;
  }
  return delays;
}

}  // namespace

DelayRequest PathSolver::request_at(double service_rate) const {
  return {input_, path_->queues, service_rate, path_->percentile};
}

SolveOptions PathSolver::options_at(double tolerance) const {
  SolveOptions options = *options_;
  options.tolerance = std::max(tolerance, 1e-13);
  return options;
}

Delays PathSolver::solve(const DelayRequest& request, double tolerance, SolveSummary& summary) {
  if (needs_chain())
    return solve_truncated_path(request, options_at(tolerance), experience_, summary);
  // More digits cost little here.
  const SolveOptions options = options_at(std::min(tolerance, 1e-8));
  options.check_time();
  summary.method = input_->is_poisson ? "the Erlang distribution" : "the matrix-geometric method";
  summary.states = input_->is_poisson ? path_->queues : input_->map.phases();
  return input_->is_poisson ? poisson_delays(request, options) : one_queue_delays(request, options);
}

Delays PathSolver::delays(SolveSummary& summary) {
  return solve(request_at(path_->service_rate.value()), options_->tolerance, summary);
}

Delays PathSolver::means(SolveSummary& summary) {
  DelayRequest request = request_at(path_->service_rate.value());
  request.level.reset();
  return solve(request, options_->tolerance, summary);
}

std::vector<BoundedValue> PathSolver::first_departures(SolveSummary& summary) const {
  constexpr double share_of_the_time = 1.0 / 60;
  constexpr std::uint32_t most_queues = 12;
  const auto request_for = [&](std::size_t queues) {
    return DelayRequest{input_, queues, path_->service_rate.value(),
                        {},     true,   1 / share_of_the_time};
  };
  PathExperience experience;
  for (std::size_t queues = std::min(path_->queues - 1, most_queues); queues > 1; --queues) {
    try {
      return solve_truncated_path(request_for(queues), *options_, experience, summary)
          .departure_scvs;
    } catch (const LimitError&) {
      options_->check_time();
      experience = {};
    }
  }
  options_->check_time();
  summary.method = "the matrix-geometric method";
  summary.states = input_->map.phases();
  return one_queue_delays(request_for(1), *options_).departure_scvs;
}

/// Widens the bounds by twice the slope towards a somewhat higher rate.
std::vector<BoundedValue> PathSolver::departures_near(const BoundedValue& rate, double solved_rate,
                                                      std::vector<BoundedValue> scvs) {
  if (input_->is_poisson) return scvs;
  const double distance = std::abs(solved_rate - rate.value) + rate.error_bound;
  const double step = std::max(0.01 * (solved_rate - input_->rate), distance);
  DelayRequest request = request_at(solved_rate + step);
  request.level.reset();
  SolveSummary unused;
  const Delays higher = solve(request, std::max(options_->tolerance, 1e-4), unused);
  for (std::size_t queue = 0; queue < scvs.size(); ++queue) {
    const BoundedValue& other = higher.departure_scvs[queue];
    BoundedValue& scv = scvs[queue];
    const double change = std::abs(other.value - scv.value) + other.error_bound + scv.error_bound;
    scv.error_bound += 2 * change * distance / step;
    scv.kind = BoundKind::estimated;
  }
  return scvs;
}

Bandwidth PathSolver::bandwidth(SolveSummary& summary) {
  const SolveOptions plain = for_formulas(*options_);
  CrossingGuess guess = formula_bandwidth(
      *path_, *input_,
      [&](double service_rate) {
        return independent_percentile(*input_, path_->queues, service_rate, path_->percentile,
                                      plain);
      },
      needs_chain() ? 1e-3 : 1e-6);

  const bool needs_departures = !path_->service_rate;
  const double finest = options_->tolerance / (needs_departures ? 4 : 1);
  double last_rate = 0;
  Delays last;
  const auto search = [&](double tolerance) {
    const auto reading = [&](double service_rate) {
      DelayRequest request = request_at(service_rate);
      request.is_trial = tolerance <= finest;
      request.needs_means = needs_departures && tolerance <= finest;
      if (needs_chain() && tolerance > finest) {
        request.solves = 4;
        check_truncated_path(request, options_at(finest / 4), experience_);
      }
      last = solve(request, tolerance / 4, summary);
      last_rate = service_rate;
      return FallingFunction::Reading{last.percentile};
    };
    // In units of a service time, a faster server only spreads the arrivals out.
    const Crossing crossing = find_crossing({.at = reading,
                                             .low = input_->rate * (1 - input_->relative_error),
                                             .falls_like_reciprocal = true},
                                            path_->delay_target.value(), guess, tolerance);
    guess = crossing.guess;
    return crossing.place;
  };
  // Short chains find the place cheaply.
  constexpr double rough = 0.01;
  if (needs_chain() && finest < rough / 100) search(rough);

  Bandwidth result;
  for (const double tolerance : {finest, finest / 100}) {
    result.rate = search(tolerance);
    if (!needs_departures || !result.rate.is_known()) break;
    result.departure_scvs = departures_near(result.rate, last_rate, last.departure_scvs);
    const auto meets = [&](const BoundedValue& x) { return x.meets(options_->tolerance); };
    if (!meets(result.rate) || std::ranges::all_of(result.departure_scvs, meets)) break;
  }
  return result;
}

}  // namespace sojourn::tandem
