// Lyapunov functions for several unlimited queues that share one server, by priority or by polling.
// docs/truncation.md defines them and proves their drift, with the symbols that are used here.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "engine/analysis/truncation/search.hpp"
#include "engine/chain/event_model.hpp"
#include "generators/lyapunov/phase_equation.hpp"
#include "generators/lyapunov/residual_time.hpp"

namespace sojourn {

/// A server that never interrupts a service. Without switch-overs it idles only if all its queues
/// are empty. With them it visits the queues in a cycle.
struct SingleServer {
  struct Queue {
    traffic::Arrivals arrivals;
    TimeMoments service;
  };

  std::vector<Queue> queues;
  /// Whether a visit serves one packet at most. Otherwise it serves at least those that it finds.
  bool is_one_limited = false;
  /// The sums of the moments of a cycle's switch-overs.
  TimeMoments switchovers;
  /// β: the greatest product of a switch-over's mean and its exit rate.
  double fastest_switchover = 0;

  /// `exit_rate` is the greatest rate at which one of its phases ends it.
  void add_switchover(const TimeMoments& time, double exit_rate);
};

/// What the server is doing.
struct ServerTask {
  bool is_service = false;
  /// What is left of the service or the switch-over. It is 0 for an idle server.
  TimeMoments residual;
};

/// A state of the unlimited chain has each queue's waiting packets, then each arrival phase, and
/// then whatever tells the server's task.
class ServerLyapunov {
 public:
  using State = EventModel::State;

  /// Empty if rounding leaves it open whether the server keeps up.
  static std::optional<ServerLyapunov> of(const SingleServer& server);

  const PhaseEquation& arrivals(std::size_t queue) const { return queues_[queue].phases; }

  /// The core is the finite set of states outside which the drift is negative. In it, each queue
  /// has fewer waiting packets than this.
  TruncationLevels core_limits() const;
  bool is_in_core(const State& state, const ServerTask& task) const;
  /// Whether the core is a simplex of counts. Otherwise it is a box.
  bool has_simplex_core() const { return !(linear_slack_ > 0); }

  /// For a state with these counts, which may be fractions, and these phases: a bound on the mean
  /// integral of F up to the return to a fixed state, if the chain spends a mean time of at most
  /// `time_in_core` in the core before then.
  double potential(std::span<const double> counts, std::span<const std::uint32_t> phases,
                   const ServerTask& task, double time_in_core) const;
  /// F is at least each queue's count divided by its weight, and 1 divided by the last weight.
  double count_weight(std::size_t queue) const { return 1 / queues_[queue].drift; }
  double time_weight() const { return 1 / constant_; }

 private:
  struct Queue {
    PhaseEquation phases;
    TimeMoments service;
    /// λ and u.
    GainBound packets;
    /// a: the work for which a waiting packet counts.
    double work = 0;
    /// a ε: the rate at which each waiting packet lowers V.
    double drift = 0;
    /// G and ω.
    GainBound noise;
    /// K.
    double core_limit = 1;
  };

  explicit ServerLyapunov(const SingleServer& server);

  /// Works out all else from the bounds on the packets. Returns a cost that is lower for a tighter
  /// bound, or infinity if the drift is not negative.
  double fit();
  void fit_linear_function(double slack);
  std::vector<double> noise_of(const Queue& queue, double slack) const;

  std::vector<Queue> queues_;
  TimeMoments switchovers_;
  /// The mean switch-over time of a cycle under 1-limited service, and else 0.
  double toll_;
  double fastest_switchover_;
  /// b.
  double constant_ = 0;
  /// The load with every queue at its peak rate.
  double peak_load_ = 0;
  /// The rate at which L falls outside the core. It is 0 if there is no such function.
  double linear_slack_ = 0;
};

}  // namespace sojourn
