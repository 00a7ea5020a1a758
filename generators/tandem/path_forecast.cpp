#include "generators/tandem/path_forecast.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "engine/core/rounding.hpp"
#include "generators/tandem/path_model.hpp"

namespace sojourn::tandem {

double arrivals_during_stay(const DelayRequest& request, double packets) {
  // The extra packet yields to all others. While it is in queue j, the count up to there falls at
  // the rate μ - λ. Meanwhile each later queue grows no faster than a reflected random walk.
  const Input& input = *request.input;
  const double most_arrivals = input.rate * (1 + input.relative_error);
  const double drain_rate =
      request.service_rate * (1 - rounding_error(roundings_in_a_rate)) - most_arrivals;
  if (!(drain_rate > 0)) return std::numeric_limits<double>::infinity();
  double to_drain = packets + input.head_start;
  double stay = 0;
  for (std::size_t queue = 0; queue < request.queues; ++queue) {
    to_drain += 1 + std::sqrt(2 * request.service_rate * stay);
    stay = to_drain / drain_rate;
  }
  return rounded_up(most_arrivals * stay);
}

PathForecast::PathForecast(const DelayRequest& request, const SolveOptions& options)
    : request_(request), first_(solve_one_queue(*request.input, request.service_rate, options)) {}

double PathForecast::log_error(double truncation) const {
  const auto queues = static_cast<double>(request_.queues);
  // For counts that are geometric with the ratio 1 - slack, the total is negative binomial.
  const auto with_slack = [&](double slack) {
    const double ratio = std::max(1 - slack, 1e-16);
    const double total = std::max(truncation, queues * ratio / slack);
    double log_probability = queues * std::log(slack) + total * std::log(ratio);
    for (std::size_t j = 1; j < request_.queues; ++j) {
      log_probability += std::log1p(total / static_cast<double>(j));
    }
    return log_probability +
           std::log(arrivals_during_stay(request_, total) + request_.input->head_start);
  };
  // Smooth arrivals look more like Poisson ones to each later queue.
  return std::max(
      with_slack(first_.decay_rate / request_.service_rate) + std::log(first_.tail_weight),
      with_slack(1 - request_.input->rate / request_.service_rate));
}

Cost PathForecast::cost(double truncation) const {
  const auto queues = static_cast<double>(request_.queues);
  const traffic::BatchMap& map = request_.input->map;
  double moves = 0;
  for (const traffic::Matrix* matrix : {&map.d0, &map.d1}) {
    for (const std::vector<double>& row : *matrix) {
      moves += static_cast<double>(std::ranges::count_if(row, [](double r) { return r > 0; }));
    }
  }
  const double states = PathModel::states(*request_.input, request_.queues, truncation);
  const double transitions =
      std::min(queues, truncation) + moves / static_cast<double>(map.phases());
  // Fitted to measurements: longer chains take more steps, in the solver and in the passage time.
  const double seconds = 3e-8 * states * (transitions + queues) * (60 + std::sqrt(truncation) * 4);
  return {states, states * (260 + 40 * transitions + 8 * queues), request_.solves * seconds,
          states >= PathModel::countless};
}

}  // namespace sojourn::tandem
