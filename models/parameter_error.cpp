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

void check_share(double share, const ParameterPath& path) {
  if (share > 0 && share < 1) return check_positive_rate(share, path);
  const bool may_be_per_cent = share > 1 && share < 100;
  throw ParameterError(
      path, fmt::format(
                "must lie strictly between 0 and 1, but is {}{}", share,
                may_be_per_cent ? fmt::format("; for {}% write {:.12g}", share, share / 100) : ""));
}

}  // namespace sojourn
