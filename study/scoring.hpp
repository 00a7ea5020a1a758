#pragma once

#include <cstddef>

#include "study/results.hpp"

namespace sojourn {

/// Whether a value is simulated, or exact and either within its limits or right to a thousandth.
bool can_be_baseline(const Row& row);

/// Scores each approximate value against the first row that can be its baseline and is not zero.
void score(Results& results);

/// The same for one more approximation, which is not among the results.
void score(MethodRun& run, const Results& results);

/// The ratio of a scored row to its baseline.
double ratio_of(const Row& row);

/// The factor by which a ratio is off, so that half and double both give 2. It is infinite for a
/// value of 0 or of the wrong sign.
double error_factor(double ratio);

/// The geometric mean of the error factors of some scored rows.
class MeanFactor {
 public:
  void add(const Row& row);
  double value() const;
  /// The fewer infinite factors the closer, and of equally many, the less the mean of the others.
  bool is_closer_than(const MeanFactor& other) const;

 private:
  std::size_t infinite_ = 0;
  std::size_t finite_ = 0;
  double mean_log_ = 0;
};

/// The sizes of one method's relative errors.
struct ErrorSummary {
  std::size_t scored = 0;
  double mean = 0;
  MeanFactor factor;
  /// The row with the largest error factor. It points into the run, and is null if nothing was
  /// scored.
  const Row* worst = nullptr;
};

ErrorSummary summarise_errors(const MethodRun& run);

}  // namespace sojourn
