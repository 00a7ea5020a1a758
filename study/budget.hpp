// What a study holds besides its solves, and the share of the limits that this takes from them.
#pragma once

#include <atomic>
#include <cstddef>

#include "study/run.hpp"

namespace sojourn {

struct Holding {
  double bytes = 0;
  /// Those that are still to be scored and printed.
  double rows = 0;
};

Holding holding_of(const MethodRun& run);
Holding holding_of(const Results& results);
double bytes_of(const Node& document);
/// The tables in its lists, such as links and flows.
std::size_t parts_in(const Node& document);

/// What one method could add for the model of this document.
Holding most_rows_for(const Node& document);

/// The limits that remain for a solve, if so much is held and must still be printed in time. A
/// small holding takes nothing.
SolveOptions limits_beside(Holding held, SolveOptions limits);

/// Counts for all the threads of a study.
class Budget {
 public:
  explicit Budget(SolveOptions limits) : limits_(std::move(limits)) {}

  const SolveOptions& limits() const { return limits_; }
  void add(Holding more);
  void remove(Holding less) { add({-less.bytes, -less.rows}); }
  void reset(Holding held);
  Holding held(Holding more = {}) const { return {bytes_ + more.bytes, rows_ + more.rows}; }

  bool has_memory_for(Holding more) const;
  bool has_time_for(Holding more) const;
  /// Throws LimitError.
  void check_memory(Holding more) const;

  /// The same method, within what remains of the limits once it has made these rows. It throws
  /// LimitError rather than start on rows that could not be kept or printed.
  Method confine(Method method, Holding rows) const;

 private:
  SolveOptions limits_;
  std::atomic<double> bytes_ = 0;
  std::atomic<double> rows_ = 0;
};

/// Forecasts from the latest points of a sweep whether more will fit the budget.
class RoomForPoints {
 public:
  RoomForPoints(const Budget& budget, const Node& document);

  /// How many may be at work at once, and at least 1. It does not change.
  std::size_t side_by_side() const { return side_by_side_; }

  void note(const Results& latest);
  /// Empty if so many more may start.
  std::string reason_against(std::size_t points) const;

 private:
  const Budget* budget_;
  std::size_t side_by_side_;
  std::atomic<double> bytes_ = 0;
  std::atomic<double> rows_ = 0;
};

/// A part of a budget, which is given back when this ends.
class Claim {
 public:
  explicit Claim(Budget& budget) : budget_(&budget) {}
  Claim(const Claim&) = delete;
  Claim& operator=(const Claim&) = delete;
  ~Claim() { budget_->remove(own_); }

  void add(Holding more) {
    budget_->add(more);
    own_.bytes += more.bytes;
    own_.rows += more.rows;
  }

 private:
  Budget* budget_;
  Holding own_;
};

/// Solves one model, and keeps its results in the budget. `solve` gets the runner to use.
Results within_budget(Budget& budget, const Node& document, const MethodRunner& runner,
                      bool keeps_rows, const std::function<Results(const MethodRunner&)>& solve);

}  // namespace sojourn
