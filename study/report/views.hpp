// What a model can show beyond its rows. It is worked out only on demand, after the methods have
// run, so it adds nothing to their times.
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

/// Gives the most trusted of the values that the methods found.
using ValueLookup =
    std::function<std::optional<KnownValue>(const std::string& measure, const std::string& of)>;

struct LinkState {
  std::string name;
  /// The nodes that it joins, or empty.
  std::string from;
  std::string to;
  /// For a buffer its switch; else empty.
  std::string polled_by;
  /// The share of its capacity that is in use.
  std::optional<double> load;
  /// The mean, service included.
  std::optional<KnownValue> delay;
};

struct FlowPath {
  std::string name;
  /// The names of links.
  std::vector<std::string> route;
};

struct NetworkState {
  std::vector<LinkState> links;
  std::vector<FlowPath> flows;
};

/// Either may be empty.
struct ModelViews {
  /// Starts no solve that is forecast to take more than `patience` seconds.
  std::function<Distributions(const ValueLookup& found, double patience,
                              const SolveOptions& options)>
      distributions;
  std::function<NetworkState(const ValueLookup& found)> network;
};

/// For a model whose distributions follow from its parameters alone.
template <class Parameters>
auto bind_distributions(Distributions (*find)(const Parameters&, double, const SolveOptions&),
                        Parameters parameters) {
  return [find, own = std::move(parameters)](const ValueLookup& /*found*/, double patience,
                                             const SolveOptions& options) {
    return find(own, patience, options);
  };
}

}  // namespace sojourn
