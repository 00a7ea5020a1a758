#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

namespace sojourn {

struct SimulationOptions {
  static constexpr double default_precision = 0.01;

  /// The relative half-width at which to stop. If it is given, `budget` no longer ends the run.
  std::optional<double> precision;
  std::uint64_t seed = 1;
  /// The work after which to stop, in the nominal nanoseconds that each simulator charges for an
  /// event. It is a count, not a time, so that every machine gives the same digits.
  double budget = 8e10;
  /// Picks the measures to simulate; all, if it is empty.
  std::function<bool(const std::string& measure, const std::string& of)> wanted;

  double target() const { return precision.value_or(default_precision); }

  bool wants(const std::string& measure, const std::string& of) const {
    return !wanted || wanted(measure, of);
  }
};

}  // namespace sojourn
