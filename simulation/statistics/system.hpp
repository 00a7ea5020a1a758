// What a simulator hands to the statistics: how to run its system, and what to make of the sums.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <utility>

#include "simulation/sampling/random.hpp"

namespace sojourn::simulation {

/// The tally in which every system adds up its time. Its own tallies follow.
inline constexpr std::size_t elapsed = 0;

/// Takes one run forward by some events, and adds what it sees to the tallies. It holds the state.
using Run = std::function<void(std::uint64_t events, std::span<double> tallies)>;

struct System {
  std::size_t tallies = 0;
  std::function<Run(StreamKey key)> start;
  /// One event takes about this many nanoseconds. Each simulator estimates it from its own work.
  double event_cost = 0;
  /// The longest time scale that the parameters show, such as the cycle of a slow source. No test
  /// on a run can reveal what has not happened in it yet.
  double slowest_time = 0;
  /// The state of one run takes this much memory, without its stream.
  double bytes = 0;
};

/// Returns a `System::start`. A state is made from the shared setting and a key, and is a `Run`.
template <class State, class Setting>
std::function<Run(StreamKey)> starter(Setting setting) {
  return [shared = std::make_shared<const Setting>(std::move(setting))](StreamKey key) -> Run {
    return State(shared, key);
  };
}

/// The tallies of some part of the runs: a sum, with one term added or taken away.
class Totals {
 public:
  explicit Totals(const double* sum) : Totals(sum, 0, sum) {}
  Totals(const double* sum, double sign, const double* term)
      : sum_(sum), sign_(sign), term_(term) {}

  double operator[](std::size_t tally) const { return sum_[tally] + sign_ * term_[tally]; }

 private:
  const double* sum_;
  double sign_;
  const double* term_;
};

/// A smooth function of the totals that does not change if they are all scaled alike.
using Statistic = std::function<double(const Totals& totals)>;

inline Statistic ratio(std::size_t numerator, std::size_t denominator) {
  return [=](const Totals& totals) { return totals[numerator] / totals[denominator]; };
}

struct Measure {
  std::string measure;
  std::string of;
  Statistic value;
  /// The optional anchor shows a drift more clearly, as does the length of the queue behind the
  /// measure. The measure is not settled before its anchor is.
  Statistic anchor;
};

}  // namespace sojourn::simulation
