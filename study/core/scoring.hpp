// The errors of approximations against their baseline.
#pragma once

#include "study/core/results.hpp"

namespace sojourn {

/// A baseline must be simulated, or exact and either within its limits or right to a thousandth.
bool can_be_baseline(const Row& row);

/// Scores each approximate value against the first row that can be its baseline and is not zero.
void score(Results& results);

/// Scores one more approximation, which is not among the results.
void score(MethodRun& run, const Results& results);

/// Returns the ratio of a scored row to its baseline.
double ratio_of(const Row& row);

/// Returns the factor by which a ratio is off, so that half and double both give 2. The factor is
/// infinite for a value of 0 or of the wrong sign.
double error_factor(double ratio);

/// The sizes of the errors of some scored rows.
class ErrorSummary {
 public:
  ErrorSummary() = default;
  explicit ErrorSummary(const MethodRun& run);

  /// Rows that were not scored are skipped. The row must outlive the summary.
  void add(const Row& row);
  /// Returns the geometric mean of the error factors.
  double mean_factor() const;
  /// Fewer infinite factors are closer. Of equally many, the mean of the other factors decides.
  bool is_closer_than(const ErrorSummary& other) const;

  std::size_t scored = 0;
  double mean_error = 0;
  /// The row with the largest error factor. It is null if nothing was scored.
  const Row* worst = nullptr;

 private:
  std::size_t infinite_ = 0;
  double mean_log_ = 0;
};

}  // namespace sojourn
