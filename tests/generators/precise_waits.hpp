// Mean waits in 100 digits, by textbook methods that subtract freely.
#pragma once

#include <cstdint>
#include <vector>

#include "generators/workload/server.hpp"
#include "models/qos_be/network.hpp"

namespace sojourn::test {

/// From the Laplace transform of the workload. One input must have two phases, and the others
/// Poisson batches. With priorities there must be two inputs.
std::vector<long double> precise_waits(const workload::Server& server);

/// For Erlang gaps and a fixed service, by Spitzer's series. The load must be light.
long double precise_erlang_wait(double rate, std::uint32_t stages, double service);

/// The mean number of waiting packets on a single link, by the matrix-geometric method.
long double precise_be_waiting(const qos_be::Network& network);

}  // namespace sojourn::test
