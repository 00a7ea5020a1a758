// Forecasts how the error of the caps falls as they grow. It only steers the search for caps: no
// bound rests on it.
#pragma once

#include <vector>

#include "generators/caps.hpp"

namespace sojourn {

/// Errors are relative to the measure that each cap moves most.
class ErrorForecast {
 public:
  /// As in M/M/1 queues, times the looseness. It starts at the least caps that move their means by
  /// under 5%.
  ErrorForecast(const std::vector<double>& decays, double looseness);

  double looseness() const { return looseness_; }
  /// Those of the last solve, or of the start.
  Caps caps() const;
  double error_at(const Caps& caps) const;
  /// None is below the present one.
  Caps caps_for(double wanted_error) const;

  /// Throws LimitError if the solve's errors are no numbers.
  void learn_from(const CappedSolve& solved, const Caps& caps);

 private:
  struct Tail {
    double log_decay;
    double cap;
    double error;

    double error_at(double larger) const;
  };

  double looseness_;
  std::vector<Tail> tails_;
  bool has_learnt_ = false;
};

/// It is finite even for a mean of 0, so that the search can still steer by it.
double relative_to(const BoundedValue& measure, double error);

}  // namespace sojourn
