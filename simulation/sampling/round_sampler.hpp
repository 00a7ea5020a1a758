// Takes a walker through many rounds of durations at once, such as a server among empty queues.
#pragma once

#include <vector>

#include "models/traffic/duration.hpp"
#include "simulation/sampling/random.hpp"

namespace sojourn::simulation {

class RoundSampler {
 public:
  /// A round is one draw of each duration. Its mean must be positive.
  explicit RoundSampler(const std::vector<traffic::Duration>& durations);

  /// Takes whole rounds off `gap` while that is quicker than drawing their durations one by one,
  /// and returns how many. They are so few that they fit with a probability above 1 - 2e-9; a sum
  /// that does not is drawn again.
  double skip(double& gap, Random& random) const;

  /// Estimates the number of single draws that would cost as much as getting through a gap.
  double draws_for(double gap) const;

 private:
  /// The durations that have one distribution. Each stage of an Erlang distribution is one of them.
  struct Group {
    traffic::PhaseType distribution;
    double members = 0;
  };

  void add(const traffic::Duration& duration, double members);
  double rounds_that_fit(double gap) const;
  double total_of(double rounds, Random& random) const;

  std::vector<Group> groups_;
  double durations_;
  double mean_ = 0;
  double fixed_ = 0;
  /// The sum of the members' second moments, and the longest mean time that one may have left.
  double squares_ = 0;
  double longest_rest_ = 0;
  /// Fewer rounds are not worth a draw of their sum.
  double least_rounds_ = 1;
};

}  // namespace sojourn::simulation
