// Equal exponential queues in a row, after Anjum, Perros et al.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

#include "models/traffic/arrivals.hpp"

namespace sojourn::tandem {

/// Each queue has a row in the results, and phases in the approximations' chains.
inline constexpr std::uint32_t max_queues = 1000;

struct Path {
  std::uint32_t queues = 0;
  traffic::Arrivals arrivals;
  /// The share of packets that the delay's percentile covers.
  double percentile = 0;
  /// Giving a service rate asks for `delay_mean` and `delay_percentile`.
  std::optional<double> service_rate;
  /// Giving a delay target asks for `bandwidth`.
  std::optional<double> delay_target;
};

/// Throws ParameterError, for an unstable path too.
void check_parameters(const Path& path);

/// "q1" for queue 0.
std::string queue_name(std::size_t queue);

}  // namespace sojourn::tandem
