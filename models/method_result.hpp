#pragma once

#include <optional>
#include <string>
#include <vector>

#include "engine/core/solve_summary.hpp"

namespace sojourn {

struct ErrorBound {
  double size;
  BoundKind kind;
};

/// An estimate is what one method says about one measure of one part of a model.
struct Estimate {
  std::string measure;
  std::string of;
  /// The value is empty where the method does not apply or reached nothing; `note` then says why.
  std::optional<double> value;
  /// An approximation has no bound.
  std::optional<ErrorBound> bound;
  std::string note;
  /// A limit on memory, time or tolerance was not met; `note` says which.
  bool missed_limit = false;
};

/// A solve that a method made, and the part of the model for which it was made.
struct PartSolve {
  std::string of;
  SolveSummary summary;
};

struct MethodResult {
  std::vector<Estimate> estimates;
  std::vector<PartSolve> solves;
};

/// The row of an exact value. If that misses the tolerance, the summary gives the reason.
Estimate exact_estimate(std::string measure, std::string of, const BoundedValue& exact,
                        const SolveSummary& summary, double tolerance);

}  // namespace sojourn
