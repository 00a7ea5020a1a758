// The calls' exact measures. Packets never affect calls, whose distribution is therefore the
// product form P(x) ~ product of a_k^x_k / x_k! over the states that fit. Its sums have no negative
// term, so a count of roundings bounds the relative error of every measure, however small.
#pragma once

#include <string>
#include <vector>

#include "engine/core/solve_options.hpp"
#include "engine/core/solve_summary.hpp"
#include "models/method_result.hpp"
#include "models/qos_be/network.hpp"

namespace sojourn::qos_be {

struct FlowMeasures {
  BoundedValue blocking;
  BoundedValue occupancy;
  /// This says why the blocking is not known, if it is not.
  std::string failure;
};

struct ExactCalls {
  /// There is one entry for each flow.
  std::vector<FlowMeasures> flows;
  /// Each part of the network that was summed by itself has a solve, named after its first flow.
  std::vector<PartSolve> solves;
};

/// Gives up at once on a part of the network that would take more than some seconds.
ExactCalls exact_calls(const Network& network, const SolveOptions& options);

}  // namespace sojourn::qos_be
