// From the runs to a 95% interval, or to the reason why there is none.
#pragma once

#include <cmath>
#include <limits>

#include "simulation/statistics/replications.hpp"

namespace sojourn::simulation {

enum class Verdict {
  unsettled,  ///< the runs still remember their start, or are too short to tell
  rare,       ///< too few runs saw the value vary
  settled,    ///< the interval can be trusted
};

struct Interval {
  Verdict verdict = Verdict::unsettled;
  /// These two are mere hints, unless the verdict is `settled`.
  double value = std::numeric_limits<double>::quiet_NaN();
  double half_width = std::numeric_limits<double>::infinity();
  /// Runs that are `unsettled` must grow by at least about this factor to settle.
  double growth_to_settle = 2;

  bool is_settled() const { return verdict == Verdict::settled; }
  bool meets(double precision) const {
    return is_settled() && half_width <= precision * std::abs(value);
  }
};

/// The runs are independent, so the variance between them holds every correlation within one. What
/// is left to check is that the start is forgotten, and that each run's value is near to normal.
Interval interval_of(const Replications& data, const Statistic& statistic,
                     const Statistic& anchor = {});

}  // namespace sojourn::simulation
