// The long table that every command fills and every format prints.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "models/method_result.hpp"
#include "study/model.hpp"

namespace sojourn {

struct Row : Estimate {
  /// (value - baseline) / baseline, for an approximation that could be scored.
  std::optional<double> relative_error;
  /// The method that scored it, or empty.
  std::string baseline;
  /// Whether the error is larger than the half-width; empty unless a simulation scored it.
  std::optional<bool> resolved;
};

/// All that one method gave.
struct MethodRun {
  std::string method;
  Role role;
  std::vector<Row> rows;
  std::vector<PartSolve> solves;
  double seconds = 0;
};

struct Results {
  std::string model;
  /// The relative tolerance that was asked of exact values.
  double tolerance = 0;
  /// Baselines come first, the most trusted one at the front.
  std::vector<MethodRun> runs;
  std::vector<std::string> warnings;
  Routes routes;

  /// One line for each distinct reason why a limit was missed. Success means that there is none.
  std::vector<std::string> missed_limits() const;
};

}  // namespace sojourn
