#pragma once

#include "generators/tandem/delays.hpp"
#include "generators/tandem/truncated_path.hpp"
#include "models/tandem/path.hpp"

namespace sojourn::tandem {

struct Bandwidth {
  BoundedValue rate;
  /// At that rate, if the path has no service rate of its own. The bounds cover that of the rate.
  std::vector<BoundedValue> departure_scvs;
};

/// Solves a path exactly: in closed form for Poisson arrivals, by the matrix-geometric method for
/// one queue, and else by the truncated chain. Its functions note their work in `summary`, and
/// throw LimitError.
class PathSolver {
 public:
  /// All three must outlive this.
  PathSolver(const Path& path, const Input& input, const SolveOptions& options)
      : path_(&path), input_(&input), options_(&options) {}

  bool needs_chain() const { return path_->queues > 1 && !input_->is_poisson; }

  Delays delays(SolveSummary& summary);
  /// The same without the percentile. Only this and `first_departures` take a back end for a chain.
  Delays means(SolveSummary& summary);
  Bandwidth bandwidth(SolveSummary& summary);
  /// No queue affects an earlier one. So where the path is out of reach, this gives the departure
  /// scv of as many first queues as take a small share of the time allowed.
  std::vector<BoundedValue> first_departures(SolveSummary& summary) const;

 private:
  DelayRequest request_at(double service_rate) const;
  SolveOptions options_at(double tolerance) const;
  Delays solve(const DelayRequest& request, double tolerance, SolveSummary& summary);
  std::vector<BoundedValue> departures_near(const BoundedValue& rate, double solved_rate,
                                            std::vector<BoundedValue> scvs);

  const Path* path_;
  const Input* input_;
  const SolveOptions* options_;
  PathExperience experience_;
};

}  // namespace sojourn::tandem
