// What the limits of very slow and very fast calls share. In both, the transfers form an M/M/1/M
// queue.
#pragma once

#include <functional>

#include "models/method_result.hpp"
#include "models/rt_nrt/cell.hpp"

namespace sojourn::rt_nrt {

struct FiniteQueue {
  double blocking;
  /// 1 - blocking, with all its digits.
  double admitted;
  double number;
};

/// The transfers if they end at a constant `rate`, which may be 0.
FiniteQueue finite_queue(const Transfers& nrt, double rate);

/// Returns the mean of each of some functions of the used channels.
using MeansOfCalls = std::function<std::vector<double>(
    const std::vector<std::function<double(std::uint32_t used)>>& functions)>;

/// The rows of a method that needs only such means, each to `tolerance`. Overflow input is replaced
/// by its fitted IPP.
MethodResult from_means_of_calls(const Cell& cell, double tolerance, const SolveOptions& options,
                                 const std::function<FiniteQueue(const MeansOfCalls&)>& method);

}  // namespace sojourn::rt_nrt
