// The views of a model: its tail distributions and the state of its network. They are computed on
// demand, after the methods have run, so they add nothing to the methods' times.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "generators/tails/distribution.hpp"

namespace sojourn {

struct KnownValue {
  double value;
  std::string method;
};

/// Returns the most trusted value that any method found for a measure and part.
using ValueLookup =
    std::function<std::optional<KnownValue>(const std::string& measure, const std::string& of)>;

struct LinkState {
  std::string name;
  /// The nodes that the link joins. They are empty if the model names none.
  std::string from;
  std::string to;
  /// The switch that polls this buffer. It is empty for a queue.
  std::string polled_by;
  /// The fraction of the link's capacity that is in use.
  std::optional<double> load;
  /// The mean delay on the link, service included.
  std::optional<KnownValue> delay;
};

struct FlowPath {
  std::string name;
  /// The names of the links that the flow crosses.
  std::vector<std::string> route;
};

struct NetworkState {
  std::vector<LinkState> links;
  std::vector<FlowPath> flows;
};

/// A model leaves empty the views that it does not have.
struct ModelViews {
  /// This function starts no solve that is estimated to take more than `max_seconds`.
  std::function<Distributions(const ValueLookup& found, double max_seconds,
                              const SolveOptions& options)>
      distributions;
  std::function<NetworkState(const ValueLookup& found)> network;
};

}  // namespace sojourn
