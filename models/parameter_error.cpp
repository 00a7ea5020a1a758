#include "models/parameter_error.hpp"

#include <fmt/core.h>

namespace sojourn {

void check_positive_rate(double rate, const ParameterPath& path) {
  constexpr double least = 1e-100;
  constexpr double most = 1e100;
  if (rate >= least && rate <= most) return;
  if (rate <= 0) throw ParameterError(path, fmt::format("must be positive, but is {}", rate));
  throw ParameterError(path,
                       fmt::format("must lie between {} and {}, but is {}", least, most, rate));
}

void check_rate_or_zero(double rate, const ParameterPath& path) {
  if (rate < 0) throw ParameterError(path, fmt::format("must not be negative, but is {}", rate));
  if (rate != 0) check_positive_rate(rate, path);
}

}  // namespace sojourn
