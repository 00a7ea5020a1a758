#include "approximations/tandem/independent_sum.hpp"

#include "generators/tandem/bandwidth.hpp"
#include "generators/tandem/delay_sum.hpp"

namespace sojourn::tandem {
namespace {

double percentile_of(const std::vector<OneQueue>& queues, double level,
                     const SolveOptions& options) {
  std::vector<const traffic::PhaseType*> delays;
  delays.reserve(queues.size());
  for (const OneQueue& queue : queues) delays.push_back(&queue.delay);
  const BoundedValue percentile = percentile_of_sum(delays, level, 0, options);
  if (!percentile.meets(100 * options.tolerance)) {
    throw LimitError(Outcome::tolerance_missed, "rounding leaves the percentile too few digits");
  }
  return percentile.value;
}

/// Rows that get their values together, or the reason why they have none.
void add_rows(std::vector<Estimate> rows, const std::function<std::vector<double>()>& find_values,
              MethodResult& result) {
  SolveSummary summary;
  std::vector<double> values;
  within_limits(summary, [&] { values = find_values(); });
  // A sweep looks among the solves for a reason to run the method again with all the memory.
  if (summary.outcome == Outcome::out_of_memory) result.solves.push_back({"path", summary});
  for (std::size_t k = 0; k < rows.size(); ++k) {
    Estimate& row = result.estimates.emplace_back(std::move(rows[k]));
    row.missed_limit = values.empty();
    if (row.missed_limit) {
      row.note = summary.message;
    } else {
      row.value = values[k];
    }
  }
}

}  // namespace

MethodResult sum_delays(const Path& path, const QueuesAt& queues_at, Departures departures,
                        const SolveOptions& options) {
  const Input input(path.arrivals);
  const SolveOptions own = for_formulas(options);
  const auto with_departures = [&](std::vector<Estimate> rows) {
    for (std::size_t queue = 0; departures == Departures::given && queue < path.queues; ++queue) {
      rows.push_back({"departure_scv", queue_name(queue)});
    }
    return rows;
  };
  const auto append_scvs = [](const std::vector<OneQueue>& queues, std::vector<double> values) {
    for (const OneQueue& queue : queues) values.push_back(queue.departures.scv);
    return values;
  };
  const auto delays = [&] {
    const std::vector<OneQueue> queues = queues_at(input, path.service_rate.value(), own);
    double mean = 0;
    for (const OneQueue& queue : queues) mean += queue.mean_delay;
    return append_scvs(queues, {mean, percentile_of(queues, path.percentile, own)});
  };
  const auto bandwidth = [&] {
    const double rate =
        formula_bandwidth(path, input, [&](double service_rate) {
          return percentile_of(queues_at(input, service_rate, own), path.percentile, own);
        }).place;
    return append_scvs(queues_at(input, rate, own), {rate});
  };

  MethodResult result;
  if (path.service_rate) {
    add_rows(with_departures({{"delay_mean", "path"}, {"delay_percentile", "path"}}), delays,
             result);
  }
  if (path.delay_target) {
    const std::vector<Estimate> rows{{"bandwidth", "path"}};
    add_rows(path.service_rate ? rows : with_departures(rows), bandwidth, result);
  }
  return result;
}

QueuesAt copies_of_first(std::size_t copies) {
  return [copies](const Input& input, double service_rate, const SolveOptions& options) {
    return std::vector(copies, solve_one_queue(input, service_rate, options));
  };
}

}  // namespace sojourn::tandem
