// From the services that begin in a cycle to the mean wait.
#pragma once

#include <vector>

#include "generators/polling/embedded/lattice.hpp"

namespace sojourn::polling {

/// Sums over the services that begin at one queue in a mean cycle.
struct Tallies {
  double services = 0;
  /// Over `services`, this is the mean number that waits, in time.
  double waiting = 0;
  /// The errors of the mean number, times `services`: the solver's, and that of each queue's cap.
  double solver_error = 0;
  std::vector<double> cap_errors;

  /// Adds those of another chain, times a weight.
  void add(const Tallies& other, double weight);
  /// By Little's law, for packets that arrive at this rate: the part of the mean wait that a tally
  /// of the waiting, or an error of it, stands for.
  double as_wait(double tally, double rate) const { return tally / services / rate; }
};

/// The number that waits steps up and down equally often at each level. That ties its mean in time
/// to what the services leave behind (Takine and Takahashi, "On the relationship between queue
/// lengths at a random instant and at a departure in the stationary queue with BMAP arrivals").
class Tallier {
 public:
  explicit Tallier(const traffic::Arrivals& arrivals);

  Tallies tally(const Marginal& starts) const;
  /// How far the phase and the batches can move one service's part in `waiting`.
  double largest_offset() const;
  /// The longest mean time from any arrival phase to the likeliest one.
  double longest_way_home() const { return longest_way_home_; }

 private:
  /// By phase: how many more arrivals it promises than the phase after a mean arrival does, less
  /// those that are ahead of a packet in its batch.
  std::vector<double> offsets_;
  double longest_way_home_ = 0;
};

}  // namespace sojourn::polling
