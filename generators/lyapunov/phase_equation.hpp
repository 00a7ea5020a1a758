// Poisson's equation on the phases of an arrival process. It turns a rate that depends on the phase
// into a constant one, plus a bounded offset.
#pragma once

#include <functional>
#include <vector>

#include "engine/dense/fundamental_matrix.hpp"
#include "models/traffic/arrivals.hpp"

namespace sojourn {

/// With the generator Q of the phases, gains + Q offsets <= rate in every phase. So from the phase
/// i, a mean time t gains at most rate t + offsets[i]. No offset is negative.
struct GainBound {
  double rate = 0;
  std::vector<double> offsets;

  /// The greatest of the gains, with no offsets.
  static GainBound peak(const std::vector<double>& gains);
};

class PhaseEquation {
 public:
  explicit PhaseEquation(const traffic::Arrivals& arrivals);

  const traffic::BatchMap& map() const { return map_; }
  /// The stationary distribution of the phases.
  const std::vector<double>& distribution() const { return distribution_; }
  std::size_t likeliest_phase() const { return likeliest_; }
  /// The packets that arrive in a unit of time, in each phase.
  std::vector<double> packet_rates() const;

  /// The mean time from each phase to the likeliest one.
  const FundamentalMatrix::Vector& hitting_times() const { return hitting_times_; }

  /// The bound whose rate is the mean gain. That rate is worked out from the offsets as they were
  /// rounded, so the bound holds however accurate they are.
  GainBound bound(const std::vector<double>& gains) const;
  /// The bound on the packets. Its offsets are the packets that each phase promises.
  GainBound promised_packets() const { return bound(packet_rates()); }

  /// For each phase, the mean of `values` in the phase that follows its next arrival, if it has
  /// any.
  std::vector<double> after_arrival(const std::vector<double>& values) const;

 private:
  /// What each phase gains on its way to the likeliest one, beyond the mean rate of gain.
  FundamentalMatrix::Vector solve(const std::vector<double>& gains) const;

  traffic::BatchMap map_;
  std::vector<double> distribution_;
  std::size_t likeliest_;
  /// The rates between the phases, with or without an arrival.
  traffic::Matrix moves_;
  FundamentalMatrix to_likeliest_;
  FundamentalMatrix::Vector hitting_times_;
};

/// A long burst promises many packets, yet builds up no queue if the server keeps up with it. So
/// this makes `packets` the peak rate if that lowers `cost`, which is a function of it.
void take_peak_if_better(const PhaseEquation& phases, GainBound& packets,
                         const std::function<double()>& cost);

}  // namespace sojourn
