// The distributions and the state of the network that go with a study's rows.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "study/report/views.hpp"

namespace sojourn {

struct Study;

struct Details {
  struct AtPoint {
    /// Among the study's points.
    std::size_t point;
    Distribution distribution;
  };

  std::vector<AtPoint> distributions;
  std::optional<NetworkState> network;
  std::size_t network_point = 0;
};

/// How much may go into the distributions.
enum class DetailEffort {
  slight,    ///< at one point, those that take a moment: for JSON
  moderate,  ///< at one point, those that take some seconds: for a report
  full,      ///< at every point, all that are within the limits
};

/// The one point of a sweep is the last that was done. Distributions are given
/// only where the method `exact` was run.
Details details_of(const Study& study, DetailEffort effort, const SolveOptions& options);

}  // namespace sojourn
