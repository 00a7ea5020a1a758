#include "generators/tandem/exact.hpp"

#include <algorithm>
#include <span>

#include "generators/tandem/input.hpp"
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

  /// Runs one solve that adds rows. If its chain is too large, they say what the back end lacks.
  void if_small(bool is_essential, const std::function<void()>& work) {
    const std::size_t first = result.estimates.size();
    work();
    if (result.solves.back().summary.outcome != Outcome::out_of_memory) return;
    result.solves.pop_back();
    for (Estimate& row : std::span(result.estimates).subspan(first)) {
      row = {.measure = row.measure,
             .of = row.of,
             .note =
                 "--backend petsc gives only the means of so large a chain; this needs the local "
                 "back end",
             .missed_limit = is_essential};
    }
  }

  MethodResult result;

 private:
  std::size_t queues_;
  const SolveOptions* options_;
};

void add_departures(const Path& path, const PathSolver& solver, Delays& delays, Rows& rows) {
  if (delays.departure_scvs.empty() && path.queues > 1) {
    rows.solve_aside("first queues", [&](SolveSummary& summary) {
      delays.departure_scvs = solver.first_departures(summary);
    });
  }
  rows.add_departures(delays.departure_scvs);
}

void add_delays(const Path& path, PathSolver& solver, Rows& rows) {
  Delays delays;
  rows.solve("path", [&](SolveSummary& summary) { delays = solver.delays(summary); });
  rows.add("delay_mean", "path", delays.mean);
  rows.add("delay_percentile", "path", delays.percentile);
  add_departures(path, solver, delays, rows);
}

void add_bandwidth(const Path& path, PathSolver& solver, Rows& rows) {
  Bandwidth bandwidth;
  rows.solve("bandwidth", [&](SolveSummary& summary) { bandwidth = solver.bandwidth(summary); });
  rows.add("bandwidth", "path", bandwidth.rate);
  if (!path.service_rate) rows.add_departures(bandwidth.departure_scvs);
}

/// The means come from a distributed chain. A percentile needs a whole one, which a rank holds only
/// if it is small.
void add_distributed_rows(const Path& path, const Input& input, const SolveOptions& options,
                          PathSolver& distributed, Rows& rows) {
  constexpr double small_chain = 64 << 20;
  SolveOptions alone = options.for_a_side_task();
  alone.limit_memory(std::min(alone.memory_left(), small_chain));
  PathSolver whole(path, input, alone);
  if (path.service_rate) {
    Delays delays;
    rows.solve("path", [&](SolveSummary& summary) { delays = distributed.means(summary); });
    rows.add("delay_mean", "path", delays.mean);
    const auto place = std::ssize(rows.result.estimates);
    add_departures(path, distributed, delays, rows);
    const auto end = std::ssize(rows.result.estimates);
    rows.if_small(false, [&] {
      rows.solve("percentile", [&](SolveSummary& summary) { delays = whole.delays(summary); });
      rows.add("delay_percentile", "path", delays.percentile);
    });
    const auto first = rows.result.estimates.begin();
    std::rotate(first + place, first + end, rows.result.estimates.end());
  }
  if (path.delay_target)
    rows.if_small(!path.service_rate, [&] { add_bandwidth(path, whole, rows); });
}

}  // namespace

MethodResult exact_measures(const Path& path, const SolveOptions& options) {
  const Input input(path.arrivals);
  Rows rows(path, options);
  ArrivalMeasures arrivals;
  rows.solve("arrivals", [&](SolveSummary& summary) {
    arrivals = arrival_measures(path.arrivals, input);
    summary.method = "elimination";
    summary.states = input.map.phases();
    if (arrivals.lag1.meets(options.tolerance)) return;
    const BoundedValue precise = precise_lag1(input, arrivals.scv);
    if (precise.error_bound < arrivals.lag1.error_bound) arrivals.lag1 = precise;
  });
  rows.add("arrival_rate", "arrivals", arrivals.rate);
  rows.add("arrival_scv", "arrivals", arrivals.scv);
  rows.add("arrival_lag1", "arrivals", arrivals.lag1);

  PathSolver solver(path, input, options);
  if (options.is_distributed() && solver.needs_chain()) {
    add_distributed_rows(path, input, options, solver, rows);
  } else {
    if (path.service_rate) add_delays(path, solver, rows);
    if (path.delay_target) add_bandwidth(path, solver, rows);
  }
  return std::move(rows.result);
}

}  // namespace sojourn::tandem
