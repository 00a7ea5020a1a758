#include "generators/tandem/exact.hpp"

#include <algorithm>

#include "generators/reach.hpp"
#include "generators/tandem/path_solver.hpp"

namespace sojourn::tandem {
namespace {

/// Collects the rows, solve by solve.
class Rows {
 public:
  Rows(const Path& path, const SolveOptions& options) : queues_(path.queues), options_(&options) {}

  void solve(const char* of, const std::function<void(SolveSummary&)>& work) {
    SolveSummary& summary = result.solves.emplace_back(PartSolve{of}).summary;
    within_limits(summary, [&] {
      work(summary);
      summary.conclude(true, *options_);
    });
  }

  /// A solve whose values go into the rows of the last one.
  void solve_aside(const char* of, const std::function<void(SolveSummary&)>& work) {
    solve(of, work);
    std::iter_swap(result.solves.rbegin(), result.solves.rbegin() + 1);
  }

  /// A row of the last solve, which fails if the row misses the tolerance.
  void add(const char* measure, const std::string& of, const BoundedValue& exact) {
    SolveSummary& summary = result.solves.back().summary;
    if (summary.solved()) summary.conclude(exact.meets(options_->tolerance), *options_);
    result.estimates.push_back(exact_estimate(measure, of, exact, summary, options_->tolerance));
  }

  /// The queues past the end of `scvs` get no value.
  void add_departures(const std::vector<BoundedValue>& scvs) {
    for (std::size_t queue = 0; queue < queues_; ++queue) {
      add("departure_scv", queue_name(queue), queue < scvs.size() ? scvs[queue] : BoundedValue{});
    }
  }

  MethodResult result;

 private:
  std::size_t queues_;
  const SolveOptions* options_;
};

}  // namespace

MethodResult exact_measures(const Path& path, const SolveOptions& options) {
  const Input input(path.arrivals);
  Rows rows(path, options);
  ArrivalMeasures arrivals;
  rows.solve("arrivals", [&](SolveSummary& summary) {
    arrivals = arrival_measures(path.arrivals, input);
    summary.method = "elimination";
    summary.states = input.map.phases();
  });
  rows.add("arrival_rate", "arrivals", arrivals.rate);
  rows.add("arrival_scv", "arrivals", arrivals.scv);
  rows.add("arrival_lag1", "arrivals", arrivals.lag1);

  PathSolver solver(path, input, options);
  if (path.service_rate) {
    Delays delays;
    rows.solve("path", [&](SolveSummary& summary) { delays = solver.delays(summary); });
    rows.add("delay_mean", "path", delays.mean);
    rows.add("delay_percentile", "path", delays.percentile);
    if (delays.departure_scvs.empty() && path.queues > 1) {
      rows.solve_aside("first queues", [&](SolveSummary& summary) {
        delays.departure_scvs = solver.first_departures(summary);
      });
    }
    rows.add_departures(delays.departure_scvs);
  }
  if (path.delay_target) {
    Bandwidth bandwidth;
    rows.solve("bandwidth", [&](SolveSummary& summary) { bandwidth = solver.bandwidth(summary); });
    rows.add("bandwidth", "path", bandwidth.rate);
    if (!path.service_rate) rows.add_departures(bandwidth.departure_scvs);
  }
  return std::move(rows.result);
}

}  // namespace sojourn::tandem
