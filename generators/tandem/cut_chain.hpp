// The chain of the arrivals' phase and each queue's count, cut on the total.
#pragma once

#include <cstddef>
#include <vector>

#include "engine/chain/sparse_generator.hpp"
#include "generators/tandem/input.hpp"
#include "generators/tandem/queue_counts.hpp"

namespace sojourn::tandem {

/// An arrival that finds `cut` packets on the path is dropped. A batch is fed in packet by packet,
/// in extra phases during which the clock stands still: nothing is served, and no reward counts.
/// That keeps a few transitions for each state, where whole batches would need one for each size.
class CutChain {
 public:
  CutChain(const Input& input, std::size_t queues, double service_rate, std::size_t cut);

  static std::size_t phases_for(const Input& input) {
    return input.map.phases() * (input.map.has_batches() ? 2 : 1);
  }

  /// A state's number is that of its counts times this, plus its phase.
  std::size_t phases() const { return phases_.size(); }
  std::size_t states() const { return counts_.size_up_to(cut_) * phases(); }
  std::size_t cut() const { return cut_; }
  /// It has room for one packet more than the cut.
  const QueueCounts& counts() const { return counts_; }

  void list_transitions(StateIndex state, std::vector<Transition>& out) const;

  /// A rough distribution from that of the same path with another cut, whose tail is continued.
  std::vector<double> continued(std::vector<double> distribution, std::size_t its_cut) const;

  /// The arrivals in a phase, relative to their mean: weighted by this, the distribution is what
  /// they see.
  double arrival_weight(std::size_t phase) const { return phases_[phase].arrival_weight; }

  /// Rewards whose means, but for the cut, are the mean delay and each queue's departure scv.
  double delay_reward(const QueueCounts::Sums& sums, std::size_t phase) const;
  double scv_reward(const QueueCounts::Sums& sums, std::size_t phase, std::size_t queue) const;

 private:
  struct Phase {
    /// To other phases, without and with an arrival.
    std::vector<Transition> quiet;
    std::vector<Transition> arriving;
    double arrival_weight = 0;
    /// 0 while the clock stands still, and else 1 over the share of time that it runs.
    double clock_weight = 0;
    double wait = 0;
  };

  QueueCounts counts_;
  std::size_t cut_;
  double arrival_rate_;
  double service_rate_;
  std::vector<Phase> phases_;
};

}  // namespace sojourn::tandem
