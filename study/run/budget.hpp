// Accounts for the memory and the time that a study's model and rows take from its solves.
#pragma once

#include <atomic>
#include <cstddef>

#include "study/core/study_results.hpp"
#include "study/run/methods.hpp"

namespace sojourn {

Footprint footprint_of(const Results& results);

/// Returns the limits that remain for a solve, if so much is held and must still be printed in
/// time. A small footprint takes nothing from them.
SolveOptions limits_beside(Footprint held, SolveOptions limits);

/// One budget is shared by all the threads of a study.
class Budget {
 public:
  explicit Budget(SolveOptions limits) : limits_(std::move(limits)) {}

  void add(Footprint more);
  void reset(Footprint held);
  Footprint held(Footprint more = {}) const { return {bytes_ + more.bytes, rows_ + more.rows}; }

  bool has_memory_for(Footprint more) const;
  bool has_time_for(Footprint more) const;
  /// Throws LimitError unless there is memory for so much more.
  void check_memory(Footprint more) const;

  /// Returns the same method, within what remains of the limits once it has made these rows. The
  /// method throws LimitError rather than start on rows that could not be kept or printed.
  Method confine(Method method, Footprint rows) const;

  /// Solves one model, and adds its results to the budget. `solve` gets the runner to use. Sizing
  /// drops the rows of each run at once, and so passes false for `keeps_rows`.
  Results run(ModelSize size, const MethodRunner& runner, bool keeps_rows,
              const std::function<Results(const MethodRunner&)>& solve);

  /// Returns how many points of a sweep may run at once, which is at least 1.
  std::size_t points_side_by_side() const { return side_by_side_; }
  /// Sets that number from the memory that is left at the start of a sweep.
  void prepare_sweep(ModelSize size);
  /// Takes a point's results as the estimate for the points that follow.
  void note_point(const Results& latest);
  /// Returns why so many more points may not start, or nothing if they may.
  std::string reason_against(std::size_t points) const;

 private:
  SolveOptions limits_;
  std::atomic<double> bytes_ = 0;
  std::atomic<double> rows_ = 0;
  std::atomic<double> bytes_of_a_point_ = 0;
  std::atomic<double> rows_of_a_point_ = 0;
  std::size_t side_by_side_ = std::numeric_limits<std::size_t>::max();
};

}  // namespace sojourn
