// The pieces of which a model's simulation is made, and the loop that runs them until they stop.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "models/method_result.hpp"
#include "simulation/statistics/interval.hpp"
#include "simulation/statistics/options.hpp"

namespace sojourn::simulation {

struct Reading {
  std::string measure;
  std::string of;
  Interval interval;
};

/// Runs of one system, and what they show so far.
class Experiment {
 public:
  virtual ~Experiment() = default;

  virtual Replications& data() = 0;
  /// Called each time that the data have grown. It may replace them by runs of another system.
  virtual void review(double precision) = 0;

  std::vector<Reading> readings;
};

/// An experiment that reads these measures off one system.
std::unique_ptr<Experiment> observe(System system, std::vector<Measure> measures, StreamKey key);

/// A design lists all that a model's simulation has to do.
struct Design {
  std::vector<std::unique_ptr<Experiment>> experiments;
  /// These values take no run; see `certain`.
  std::vector<Estimate> known;
};

/// A value that the model's rules fix, such as the loss on a link that cannot be overloaded.
Estimate certain(std::string measure, std::string of, double value, std::string reason);

/// Shares the work equally among the experiments, until every wanted measure has the precision, or
/// the budget, the time or the memory is used up.
MethodResult run_experiments(Design design, const SimulationOptions& simulation,
                             const SolveOptions& options);

}  // namespace sojourn::simulation
