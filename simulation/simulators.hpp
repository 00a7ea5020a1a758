// The method `simulation` of each model. Each is defined in the file of its model's name.
#pragma once

#include "engine/core/solve_options.hpp"
#include "models/method_result.hpp"
#include "simulation/statistics/options.hpp"

namespace sojourn {

namespace qos_be {
struct Network;
MethodResult simulate(const Network& network, const SimulationOptions& simulation,
                      const SolveOptions& options);
}  // namespace qos_be

namespace rt_nrt {
struct Cell;
MethodResult simulate(const Cell& cell, const SimulationOptions& simulation,
                      const SolveOptions& options);
}  // namespace rt_nrt

namespace tandem {
struct Path;
MethodResult simulate(const Path& path, const SimulationOptions& simulation,
                      const SolveOptions& options);
}  // namespace tandem

namespace multiplexer {
struct Link;
MethodResult simulate(const Link& link, const SimulationOptions& simulation,
                      const SolveOptions& options);
}  // namespace multiplexer

namespace packet_network {
struct Network;
MethodResult simulate(const Network& network, const SimulationOptions& simulation,
                      const SolveOptions& options);
}  // namespace packet_network

namespace polling {
struct System;
MethodResult simulate(const System& system, const SimulationOptions& simulation,
                      const SolveOptions& options);
}  // namespace polling

namespace priority {
struct Port;
MethodResult simulate(const Port& port, const SimulationOptions& simulation,
                      const SolveOptions& options);
}  // namespace priority

}  // namespace sojourn
