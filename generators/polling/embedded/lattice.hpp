// The states of queues that fill independently: a count and an arrival phase for each.
#pragma once

#include <cstddef>
#include <vector>

#include "engine/core/vectors.hpp"
#include "models/traffic/arrivals.hpp"

namespace sojourn::polling {

/// One queue's place in a lattice.
struct Axis {
  traffic::BatchMap arrivals;
  /// Packets that find the queue at this truncation level are lost.
  std::size_t level = 0;
  /// One more packet adds `stride` to a state's number, and the next phase adds `phase_stride`.
  std::size_t stride = 0;
  std::size_t phase_stride = 0;

  std::size_t phases() const { return arrivals.phases(); }
  std::size_t count_in(std::size_t state) const { return state / stride % (level + 1); }
  std::size_t phase_in(std::size_t state) const { return state / phase_stride % phases(); }
};

/// A marginal distribution is indexed by count, and then by phase.
using Marginal = std::vector<std::vector<double>>;

/// States are numbered by the counts of all axes but the last, then by all phases, and then by the
/// last count. So kernels work on whole rows along the last axis, which should be the longest. The
/// rows that differ in their phases alone make up a block.
class QueueLattice {
 public:
  /// Sets the strides.
  explicit QueueLattice(std::vector<Axis> axes);

  const std::vector<Axis>& axes() const { return axes_; }
  std::size_t number_of(const Axis& axis) const { return &axis - axes_.data(); }
  std::size_t size() const { return size_; }
  std::size_t row_length() const { return axes_.back().level + 1; }
  std::size_t phases() const { return phases_; }
  std::size_t block_size() const { return phases_ * row_length(); }

  /// Takes one packet from the axis in every state. What had none is dropped.
  void lower(const Axis& axis, const Vector& from, Vector& to) const;
  /// Adds what has `count` packets on the axis to the states that have none there.
  void add_emptied(const Axis& axis, std::size_t count, const Vector& from, Vector& to) const;
  Marginal marginal(const Axis& axis, const Vector& values) const;

 private:
  /// Calls `use(state)`, in parallel, for each state with no packet on the axis.
  template <class Use>
  void for_each_empty(const Axis& axis, const Use& use) const;

  std::vector<Axis> axes_;
  std::size_t phases_ = 1;
  std::size_t size_ = 0;
};

}  // namespace sojourn::polling
