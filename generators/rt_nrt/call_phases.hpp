#pragma once

#include <vector>

#include "generators/rt_nrt/call_source.hpp"

namespace sojourn::rt_nrt {

/// The states of the real-time side: each class's calls and the phase of its source. State 0 has no
/// calls.
class CallPhases {
 public:
  struct Size {
    double phases;
    /// At most, in one phase.
    double transitions;
    double dimensions;
  };

  /// Check `size_of` first.
  explicit CallPhases(const Cell& cell);

  static Size size_of(const Cell& cell);

  std::size_t size() const { return used_.size() * source_phases_; }
  void list_row(StateIndex phase, std::vector<Transition>& out) const;
  /// Of the states whose numbers lie in [begin, end).
  Lattice lattice(std::size_t begin, std::size_t end) const;

  std::uint32_t used_channels(std::size_t phase) const { return used_[phase / source_phases_]; }
  std::uint32_t calls(std::size_t phase, std::size_t k) const {
    return calls_[phase / source_phases_ * classes_.size() + k];
  }
  std::size_t source_phase(std::size_t phase, std::size_t k) const {
    return phase / classes_[k].stride % classes_[k].source.phases();
  }

  /// The quotient of the means of these two is the blocking of class `k`.
  double lost_batches(std::size_t phase, std::size_t k) const;
  double offered_batches(std::size_t phase, std::size_t k) const;

 private:
  struct Class {
    std::uint32_t channels;
    double mean_holding;
    CallSource source;
    /// What one step of its source's phase adds to the number of a state.
    std::size_t stride;
  };

  std::uint32_t room(std::size_t phase, std::size_t k) const {
    return (channels_ - used_channels(phase)) / classes_[k].channels;
  }
  void list_vectors();
  /// The state that differs from `phase` only in having `count` calls of class `k`.
  std::size_t with_calls(std::size_t phase, std::size_t k, std::uint32_t count) const;

  std::uint32_t channels_;
  std::vector<Class> classes_;
  std::size_t source_phases_ = 1;
  /// [k][c] counts the vectors of calls of classes k, k + 1, ... that fit c channels.
  std::vector<std::vector<double>> fitting_;
  /// The vectors of calls that fit, in dictionary order, and the channels that each takes.
  std::vector<std::uint32_t> calls_;
  std::vector<std::uint32_t> used_;
};

}  // namespace sojourn::rt_nrt
