#include "generators/tandem/bandwidth.hpp"

#include <algorithm>
#include <cmath>

#include "generators/tandem/delay_sum.hpp"
#include "generators/tandem/one_queue.hpp"

namespace sojourn::tandem {

SolveOptions for_formulas(SolveOptions options) {
  options.tolerance = 1e-8;
  options.solver = Solver::automatic;
  options.on_progress = nullptr;
  return options;
}

double independent_percentile(const Input& input, std::size_t copies, double service_rate,
                              double level, const SolveOptions& options) {
  const OneQueue queue = solve_one_queue(input, service_rate, options);
  return percentile_of_sum(std::vector(copies, &queue.delay), level, 0, options).value;
}

CrossingGuess formula_bandwidth(const Path& path, const Input& input,
                                const std::function<double(double)>& percentile_at,
                                double tolerance) {
  const double target = path.delay_target.value();
  const auto reading = [&](double service_rate) {
    return FallingFunction::Reading{{percentile_at(service_rate), 0}};
  };
  // As for Poisson arrivals, roughly, but not so near the arrival rate that the queue is stiff.
  const double margin = (path.queues - std::log1p(-path.percentile)) / target;
  const Crossing crossing =
      find_crossing({.at = reading, .low = input.rate}, target,
                    {input.rate + std::max(margin, input.rate / 2)}, tolerance);
  if (!crossing.place.meets(tolerance)) {
    throw LimitError(Outcome::tolerance_missed, "the search for the bandwidth did not converge");
  }
  return crossing.guess;
}

}  // namespace sojourn::tandem
