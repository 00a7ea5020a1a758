#pragma once

#include <vector>

#include "engine/analysis/truncation/search.hpp"
#include "models/polling/system.hpp"

namespace sojourn::polling {

/// Forecasts one solve of the chain embedded at the polls. The constants are fitted to
/// measurements.
class CycleCost {
 public:
  CycleCost(const System& system, Solver solver);

  Cost operator()(const TruncationLevels& levels) const;

 private:
  /// The costs of a service and of a switch-over are in seconds for each state.
  struct Costs {
    double service;
    double switchover;
    double load;
    double peak_load;
    /// This is about the number of services within the longest burst.
    double burst;
  };

  double services_in_a_visit(std::size_t queue, double level) const;

  Discipline discipline_;
  double load_;
  double phases_ = 1;
  double vectors_;
  /// The rates of the durations' phases, each of which has its own tables.
  double rates_ = 0;
  std::vector<Costs> costs_;
};

}  // namespace sojourn::polling
