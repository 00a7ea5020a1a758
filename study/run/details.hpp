#pragma once

#include "study/core/study_results.hpp"

namespace sojourn {

/// The level of detail limits the time that goes into the distributions.
enum class DetailLevel {
  slight,    ///< JSON gets those of one point that take a moment.
  moderate,  ///< A report gets those of one point that take some seconds.
  full,      ///< Every point gets all that are within the limits.
};

/// The one point of a sweep is the last that was done. Distributions are given only where the
/// method `exact` was run.
Details details_of(const Study& study, DetailLevel level, const SolveOptions& options);

}  // namespace sojourn
