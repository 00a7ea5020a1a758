#pragma once

#include <optional>

#include "models/method_result.hpp"
#include "models/multiplexer/link.hpp"

namespace sojourn::multiplexer {

/// A formula that ties capacity to overflow, read in both directions.
struct CapacityRule {
  /// The capacity must lie between the mean and the peak rate.
  double (*overflow_at)(const Link& link, double capacity);
  /// The result is empty if no capacity gives that overflow.
  std::optional<double> (*capacity_for)(const Link& link, double loss_target);
};

/// The rows that the link asks for.
MethodResult apply(const CapacityRule& rule, const Link& link);

}  // namespace sojourn::multiplexer
