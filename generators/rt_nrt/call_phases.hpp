#pragma once

#include <vector>

#include "engine/chain/state_space.hpp"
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

  /// Its first variables are the calls of each class, and its columns name all variables.
  const EventModel& model() const { return space_.model(); }
  std::size_t size() const { return space_.states(); }
  EventModel::State state(std::size_t phase) const { return space_.state(phase); }
  void list_row(StateIndex phase, std::vector<Transition>& out) const {
    space_.list_transitions(phase, out);
  }
  /// The points of the states whose numbers lie in [begin, end).
  Lattice lattice(std::size_t begin, std::size_t end) const;

  // These take a state of the model, or of one with further variables.
  std::uint32_t used_channels(const EventModel::State& state) const;
  /// The quotient of the means of these two is the blocking of class `k`.
  double lost_batches(const EventModel::State& state, std::size_t k) const;
  double offered_batches(const EventModel::State& state, std::size_t k) const;

 private:
  struct Class {
    std::uint32_t channels;
    double mean_holding;
    CallSource source;
  };
  using Classes = std::vector<Class>;

  static Classes classes_of(const Cell& cell);
  EventModel model_of(const Cell& cell) const;
  /// The first class's phase changes fastest, so it is the last variable.
  std::size_t phase_variable(std::size_t k) const { return 2 * classes_->size() - 1 - k; }

  std::uint32_t channels_;
  std::shared_ptr<const Classes> classes_;
  StateSpace space_;
};

}  // namespace sojourn::rt_nrt
