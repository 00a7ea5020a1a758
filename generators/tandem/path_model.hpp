// The chain of the arrivals' phase and each queue's count, truncated on the total.
#pragma once

#include <vector>

#include "engine/chain/event_model.hpp"
#include "generators/tandem/input.hpp"

namespace sojourn::tandem {

/// An arrival that finds `truncation` packets on the path is dropped. A batch is fed in packet by
/// packet, in extra phases during which the clock stands still: nothing is served, and no reward
/// counts. That keeps a few transitions for each state, where whole batches would need one for each
/// size.
///
/// Variable v counts the packets in all but the last v queues, and the phase comes last. So a
/// service changes one variable, and a state's number does not depend on the truncation.
class PathModel {
 public:
  using State = EventModel::State;

  PathModel(const Input& input, std::size_t queues, double service_rate);

  static std::size_t phases_for(const Input& input) {
    return input.map.phases() * (input.map.has_batches() ? 2 : 1);
  }
  static constexpr double countless = 1e30;
  /// The number of states, up to `countless`.
  static double states(const Input& input, std::size_t queues, double truncation);

  std::size_t phases() const { return phases_.size(); }
  /// The means of its rewards, but for the truncation, are the mean delay and each queue's
  /// departure scv.
  EventModel at(std::size_t truncation) const;
  /// The counts alone, with their services and no arrivals.
  EventModel draining_from(std::size_t packets) const;

  /// The arrivals in a phase, relative to their mean: weighted by this, the distribution is what
  /// they see.
  double arrival_weight(std::size_t phase) const { return phases_[phase].arrival_weight; }

 private:
  struct Phase {
    double arrival_weight = 0;
    /// 0 while the clock stands still, and else 1 over the share of time that it runs.
    double clock_weight = 0;
    double wait = 0;
  };

  std::uint32_t packets_in(const State& state, std::size_t queue) const;
  double scv_reward(std::size_t queue, const State& state) const;

  std::size_t queues_;
  double arrival_rate_;
  double service_rate_;
  /// The arrivals one by one, with the phases that feed a batch in.
  traffic::BatchMap singles_;
  std::vector<Phase> phases_;
};

}  // namespace sojourn::tandem
