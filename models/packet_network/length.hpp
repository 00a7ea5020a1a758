// The distributions of packet lengths, in bits.
#pragma once

#include <variant>
#include <vector>

#include "models/traffic/duration.hpp"

namespace sojourn::packet_network {

/// A packet has `sizes[k]` bits with the probability `shares[k]`.
struct SizeTable {
  std::vector<double> sizes;
  std::vector<double> shares;
};

using Length = std::variant<traffic::Duration, SizeTable>;

/// Throws ParameterError, with a path that starts with `path`. The other functions take a checked
/// length.
void check_length(const Length& length, const ParameterPath& path = {});

/// Returns the moment E[L^order], for an order of 1 or more.
double moment_of(const Length& length, unsigned order);

}  // namespace sojourn::packet_network
