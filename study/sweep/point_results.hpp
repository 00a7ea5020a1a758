#pragma once

#include <string>
#include <utility>
#include <vector>

#include "study/point.hpp"
#include "study/results.hpp"

namespace sojourn {

enum class PointStatus {
  done,
  unstable,
  invalid,  ///< the model refuses these values
  limit,    ///< a limit was missed
  not_run,  ///< the time limit or an interrupt came before it had finished
};

struct PointResults {
  Point point;
  PointStatus status = PointStatus::not_run;
  /// Why it is not done.
  std::string note;
  Results results;
  /// False if no method ran. It may then still have the rows of another point, without values.
  bool has_run = false;
  /// The results came from another process, and their views could not.
  bool has_lost_views = false;
};

inline PointResults finished_point(Point point, Results results) {
  const std::vector<std::string> reasons = results.missed_limits();
  return {std::move(point), reasons.empty() ? PointStatus::done : PointStatus::limit,
          reasons.empty() ? "" : reasons.front(), std::move(results), true};
}

}  // namespace sojourn
