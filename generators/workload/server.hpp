// One server with unlimited room, fed by independent arrival processes.
#pragma once

#include <vector>

#include "models/traffic/arrivals.hpp"

namespace sojourn::workload {

struct WeightedDistribution {
  double weight = 1;
  traffic::Duration distribution;
};

struct Input {
  traffic::Arrivals arrivals;
  /// The work of one transmission has one of these distributions, with probabilities in proportion
  /// to the weights.
  std::vector<WeightedDistribution> work;
  /// The probability that a transmission is followed at once by another of the same packet.
  double repeat_probability = 0;
};

enum class Order {
  first_come,
  priority,  ///< the first input is the highest, and no service is interrupted
};

struct Server {
  std::vector<Input> inputs;
  Order order = Order::first_come;
  /// The work done in a unit of time.
  double speed = 1;
};

}  // namespace sojourn::workload
