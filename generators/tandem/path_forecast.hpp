// What can be said of a path's truncated chain before it is built.
#pragma once

#include "engine/analysis/cost.hpp"
#include "generators/tandem/delays.hpp"
#include "generators/tandem/one_queue.hpp"

namespace sojourn::tandem {

/// The arrival rate times a proved bound on the mean time for which one more packet, arriving on
/// top of `packets`, makes a difference to the queues' counts.
double arrivals_during_stay(const DelayRequest& request, double packets);

class PathForecast {
 public:
  PathForecast(const DelayRequest& request, const SolveOptions& options);

  /// The logarithm of the bound on the distribution's error, if all queues were independent and
  /// like the first. It never rises with the truncation.
  double log_error(double truncation) const;
  Cost cost(double truncation) const;

 private:
  DelayRequest request_;
  OneQueue first_;
};

}  // namespace sojourn::tandem
