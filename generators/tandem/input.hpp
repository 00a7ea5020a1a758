// What the solvers need to know of the process that feeds a path.
#pragma once

#include <cstdint>

#include "engine/core/solve_summary.hpp"
#include "engine/dense/fundamental_matrix.hpp"
#include "models/traffic/arrivals.hpp"

namespace sojourn::tandem {

struct Input {
  explicit Input(const traffic::Arrivals& arrivals);

  traffic::BatchMap map;
  /// By phase: the rate of batches, the share of time, and the mean time to the next batch.
  FundamentalMatrix::Vector batch_rates;
  FundamentalMatrix::Vector phase_distribution;
  FundamentalMatrix::Vector waits;
  /// The most roundings in a rate of `map`, and the relative error of the above and of `rate`.
  double roundings;
  double relative_error;
  /// The rate of single arrivals.
  double rate;
  /// A bound on how many more arrivals, over all time, one phase promises than another.
  double head_start;
  /// Whatever the phases do.
  bool is_poisson;
  /// 0 unless the gaps are Erlang.
  std::uint32_t erlang_stages = 0;
};

struct ArrivalMeasures {
  BoundedValue rate;
  BoundedValue scv;
  BoundedValue lag1;
};

/// With proved bounds.
ArrivalMeasures arrival_measures(const traffic::Arrivals& arrivals, const Input& input);

/// The correlation of neighbouring gaps of a process without batches, with a proved bound that is
/// as tight as the rounding of its rates allows. It takes two eliminations in quadruple precision.
BoundedValue precise_lag1(const Input& input, const BoundedValue& scv);

}  // namespace sojourn::tandem
