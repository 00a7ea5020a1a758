// What the routing of a network decided.
#pragma once

#include <string>
#include <vector>

namespace sojourn {

struct FlowRoute {
  std::string flow;
  /// As the key `route` takes them. Empty if the flow is not admitted.
  std::vector<std::string> hops;
  /// Why it is not admitted, or which target its fixed route misses; else empty.
  std::string fault;

  bool is_admitted() const { return !hops.empty(); }
};

struct Routes {
  /// The flows whose routes were sought, and those with a fault.
  std::vector<FlowRoute> flows;
  bool was_cut_short = false;
  double seconds = 0;
  /// Whether an interrupt cut the search short, and not the time limit.
  bool was_interrupted = false;

  /// One line for each fault, and one if the search was cut short.
  std::vector<std::string> faults() const;
};

}  // namespace sojourn
