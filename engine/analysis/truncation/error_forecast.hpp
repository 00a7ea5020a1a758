// Forecasts how the error of the truncation levels falls as they grow. It only steers the search
// for truncation levels: no bound rests on it.
#pragma once

#include <vector>

#include "engine/analysis/truncation/search.hpp"

namespace sojourn {

/// Errors are relative to the measure that each truncation level moves most.
class ErrorForecast {
 public:
  /// The guesses, times the looseness, give the first forecast. It starts at the least levels for
  /// which they are under 5%.
  ErrorForecast(const std::vector<ErrorGuess>& guesses, double looseness, bool learns_slopes);

  double looseness() const { return looseness_; }
  /// The levels of the last solve, or those to start with.
  TruncationLevels levels() const;
  double error_at(const TruncationLevels& levels) const;
  /// None is below the present one.
  TruncationLevels levels_for(double wanted_error) const;

  /// Throws LimitError if the solve's errors are no numbers.
  void learn_from(const TruncatedMeans& solved, const TruncationLevels& levels);

 private:
  struct Tail {
    ErrorGuess guess;
    double level;
    double error;
    /// The observed fall of the logarithm over that of the guess.
    double steepness = 1;

    double guessed_fall(double larger) const;
    double error_at(double larger) const;
  };

  double looseness_;
  std::vector<Tail> tails_;
  bool learns_slopes_;
  bool has_learnt_ = false;
};

/// It is finite even for a mean of 0, so that the search can still steer by it.
double relative_to(const BoundedValue& measure, double error);

}  // namespace sojourn
