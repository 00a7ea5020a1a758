#include <fmt/core.h>

#include "engine/analysis/truncation/search.hpp"
#include "generators/tandem/delay_sum.hpp"
#include "generators/tandem/exact.hpp"
#include "generators/tandem/one_queue.hpp"
#include "generators/tandem/path_forecast.hpp"
#include "generators/tandem/truncated_path.hpp"

namespace sojourn::tandem {
namespace {

Tail poisson_tail(const DelayRequest& request, const SolveOptions& options) {
  const auto [rate, rate_error] = erlang_stage_of(request);
  if (!(rate > 2 * rate_error)) return {};
  const traffic::PhaseType stage{.alpha = {1}, .s = {{-rate}}, .exits = {rate}};
  return tail_of_sum(std::vector(request.queues, &stage), 2 * rate_error / rate, options);
}

Tail one_queue_tail(const DelayRequest& request, double time_budget, const SolveOptions& options) {
  const auto phases = static_cast<double>(request.input->map.phases());
  check_time_budget(1e-7 * phases * phases * phases, time_budget);
  const OneQueue queue = solve_one_queue(*request.input, request.service_rate, options);
  Tail tail = tail_of_sum({&queue.delay}, queue.relative_error, options);
  tail.kind = BoundKind::estimated;
  return tail;
}

/// The truncation that bounds a far percentile bounds the tail up to there.
Tail truncated_path_tail(DelayRequest request, double time_budget, SolveOptions options) {
  options.tolerance = loosest_tail_bound / 5;
  const PathForecast forecast(request, options);
  const auto seconds_for = [&](double depth) {
    const double truncation = least_level_with(2, [&](double longer) {
      return forecast.log_error(longer) <= std::log(depth * loosest_tail_bound);
    });
    return 3 * forecast.cost(truncation).seconds;
  };
  request.level = 1 - affordable_setting({1e-7, 1e-5, 1e-3}, seconds_for, time_budget);
  request.needs_means = false;
  request.wants_tail = true;
  PathExperience experience;
  SolveSummary unused;
  return solve_truncated_path(request, options, experience, unused).tail;
}

Tail delay_tail(const Path& path, double time_budget, const SolveOptions& options) {
  const Input input(path.arrivals);
  const DelayRequest request{&input, path.queues, path.service_rate.value()};
  if (input.is_poisson) return poisson_tail(request, options);
  return path.queues == 1 ? one_queue_tail(request, time_budget, options)
                          : truncated_path_tail(request, time_budget, options);
}

}  // namespace

Distributions exact_distributions(const Path& path, double time_budget,
                                  const SolveOptions& options) {
  const Distribution wanted{
      "delay_tail", "path",
      fmt::format("delay at a service rate of {:.7g}", path.service_rate.value())};
  return with_tails({wanted}, [&] { return std::vector{delay_tail(path, time_budget, options)}; });
}

}  // namespace sojourn::tandem
