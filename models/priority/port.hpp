// A router port that serves classes of packets by priority, after Chen.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "models/traffic/arrivals.hpp"
#include "models/traffic/duration.hpp"

namespace sojourn::priority {

struct PacketClass {
  std::string name;
  traffic::Arrivals arrivals;
  /// This is the time of one transmission.
  traffic::Duration service;
  /// The probability that a transmission fails, and is repeated at once.
  double error_probability = 0;
  /// Giving a delay target asks for `max_burst`.
  std::optional<double> delay_target;

  double rate() const { return traffic::mean_rate_of(arrivals); }
  /// These two are the moments of all the transmissions of a packet together.
  double service_mean() const { return traffic::mean_of(service) / (1 - error_probability); }
  double service_scv() const {
    return error_probability + (1 - error_probability) * traffic::scv_of(service);
  }
  double load() const { return rate() * service_mean(); }
};

struct Port {
  /// The highest first.
  std::vector<PacketClass> classes;
};

/// Throws ParameterError, for an unstable port too.
void check_parameters(const Port& port);

}  // namespace sojourn::priority
