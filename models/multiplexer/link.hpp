// On-off fluid sources that share one buffer, after Guérin, Ahmadi and Naghshineh.
#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace sojourn::multiplexer {

/// A class of independent, equal sources.
struct Source {
  std::string name;
  std::uint32_t count = 0;
  double peak_rate = 0;
  /// The share of the time that a source is on.
  double utilization = 0;
  double mean_burst = 0;

  /// The rates at which one source turns on and off.
  double on_rate() const { return utilization / (mean_burst * (1 - utilization)); }
  double off_rate() const { return 1 / mean_burst; }
};

struct Link {
  double buffer = 0;
  /// Giving a capacity asks for `overflow_probability` and `loss_fraction`.
  std::optional<double> capacity;
  /// Giving a loss target asks for `capacity`.
  std::optional<double> loss_target;
  std::vector<Source> sources;
};

/// Throws ParameterError. A finite buffer is stable at any load.
void check_parameters(const Link& link);

/// Makes the sources' time run `factor` times as fast, so that a burst keeps its volume.
Link sped_up(Link link, double factor);

// These three describe the input rate of all sources together.
double mean_rate(const Link& link);
double peak_rate(const Link& link);
double rate_deviation(const Link& link);

/// Rates that are this close, relative to their size, count as equal: 6 × 0.1 is not 0.6.
inline constexpr double same_rate_tolerance = 1e-12;

/// Says whether input at this rate leaves the buffer's content where it is.
inline bool fills_exactly(double input_rate, double capacity) {
  return std::abs(input_rate - capacity) <= same_rate_tolerance * capacity;
}

/// Says whether the sources together can send faster than this.
bool can_overflow(const Link& link, double capacity);

}  // namespace sojourn::multiplexer
