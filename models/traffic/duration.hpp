// The distributions of service times, switch-over times and packet lengths.
#pragma once

#include <cstdint>
#include <optional>
#include <variant>
#include <vector>

#include "models/traffic/matrix.hpp"

namespace sojourn::traffic {

struct Exponential {
  double mean = 0;
};

struct Deterministic {
  double mean = 0;
};

struct Erlang {
  double mean = 0;
  std::uint32_t stages = 0;
};

/// A hyperexponential time is one of two exponential times, each of which makes up half of the
/// mean.
struct H2 {
  double mean = 0;
  double scv = 0;
};

/// Generalised exponential: zero with probability 1 - 2 / (scv + 1), else exponential.
struct Ge {
  double mean = 0;
  double scv = 0;
};

/// The time until a chain that starts by `alpha` and moves by `s` leaves its phases. What `alpha`
/// lacks of 1 is the probability of no time at all.
struct Ph {
  std::vector<double> alpha;
  Matrix s;
};

using Duration = std::variant<Exponential, Deterministic, Erlang, H2, Ge, Ph>;

/// A phase-type distribution with its differences written out, so that no user needs to subtract.
struct PhaseType {
  std::vector<double> alpha;
  /// 1 - Σ alpha.
  double probability_of_zero = 0;
  Matrix s;
  /// Minus the row sums of `s`.
  std::vector<double> exits;

  std::size_t phases() const { return alpha.size(); }
};

/// Throws ParameterError, with a path that starts with `path`. The other functions take a checked
/// duration. A deterministic one may be 0: a model that cannot use that checks `mean_of`.
void check_duration(const Duration& duration, const ParameterPath& path = {});

double mean_of(const Duration& duration);
/// The variance over the squared mean; 0 for every deterministic duration.
double scv_of(const Duration& duration);
/// E[X^order], for an order of 1 or more.
double moment_of(const Duration& duration, unsigned order);

/// The result is empty for a deterministic duration, which has no phases.
std::optional<PhaseType> phase_type_of(const Duration& duration);

// The rules for keys that arrival processes share with durations.
void check_stages(std::uint32_t stages, const ParameterPath& path);
void check_scv(double scv, const ParameterPath& path);

/// The exit rates of a `ph` duration are differences of typed numbers, and lose digits if it loops.
/// For k up to 3, its k-th moment errs by at most k times the result, relative to itself. For the
/// other kinds, whose parameters only hold a few roundings, the result is 0.
double error_from_exit_rates(const Duration& duration);

}  // namespace sojourn::traffic
