#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/chain/phase_process.hpp"
#include "models/qos_be/network.hpp"

namespace sojourn::qos_be {

/// Flows whose calls behave alike, so that only their total matters.
struct CallClass {
  std::vector<std::size_t> flows;
  double rate = 0;
  double service_rate = 0;
  std::uint32_t units = 0;
  /// Ascending.
  std::vector<std::size_t> route;
};

/// Groups those of `flows` that carry calls.
std::vector<CallClass> call_classes(const Network& network, std::span<const std::size_t> flows);

struct StateCount {
  double states = 0;
  /// Otherwise counting stopped early, and there are more.
  bool is_complete = false;
};

/// Counts the ways in which calls fit the links without storing them, and stops soon after
/// `enough`.
StateCount count_call_states(const Network& network, std::span<const CallClass> classes,
                             double enough);

/// The chain of the calls. Its lattice counts the calls of each class, and starts with none. It is
/// distributed evenly over the ranks of the context, if there are any.
PhaseProcess call_process(const Network& network, std::span<const CallClass> classes,
                          const Context& context = {});

/// Ranks get ranges of the first class's calls. The more of those fit, the thinner the borders.
void order_for_partitioning(const Network& network, std::vector<CallClass>& classes);

/// The units that calls leave free on `link`, in each own phase of `call_process`.
std::vector<std::uint32_t> free_units(const Network& network, std::span<const CallClass> classes,
                                      const PhaseProcess& calls, std::size_t link);

}  // namespace sojourn::qos_be
