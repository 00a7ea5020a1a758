// The calls of one component, stripped of all that their product form does not depend on.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "engine/dense/wide_real.hpp"
#include "models/qos_be/network.hpp"

namespace sojourn::qos_be {

/// Flows of equal route and units. Their calls together are Poisson with the sum of their loads.
struct LossClass {
  /// The load may be 0: the probability that such a call would be blocked is still wanted.
  double load = 0;
  std::uint32_t units = 0;
  /// The route holds ascending indices into the capacities. A call fits each when it is empty.
  std::vector<std::size_t> route;
  /// These are indices into the network's flows.
  std::vector<std::size_t> flows;
};

struct LossSystem {
  std::vector<std::uint32_t> capacities;
  std::vector<LossClass> classes;

  /// The roundings that any class's load has been through.
  double roundings_in_a_load() const;
  /// The steps needed to try a call of every class in one state.
  double steps_in_a_state() const;
};

/// The summed weights of the states that refuse a call of one class, and of those that admit it.
/// Both are kept, for either may be too small to be had from the other.
struct Admission {
  WideDouble blocked;
  WideDouble admitted;
};

struct AdmissionWeights {
  /// One for each class.
  std::vector<Admission> classes;
  /// No term of any weight has been through more roundings than this.
  double roundings = 0;
};

/// A flow's load is the quotient of two rates that were read, one of them scaled by a third number.
inline constexpr double roundings_in_a_flow_load = 5;

/// Independent systems that between them hold every flow that fits its route. A flow of rate 0 may
/// appear in several, for it does not tie its links together.
std::vector<LossSystem> loss_systems(const Network& network);

}  // namespace sojourn::qos_be
