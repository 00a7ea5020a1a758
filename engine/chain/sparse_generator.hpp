#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <span>
#include <vector>

#include "engine/core/partition.hpp"

namespace sojourn {

/// Throws LimitError past `max_states`.
void check_state_count(std::size_t states);

struct Transition {
  StateIndex target;
  double rate;
};

/// Appends the transitions that leave `state`, in any order. It is called from several threads and
/// more than once for a state, and must give the same transitions every time.
using TransitionFunction = std::function<void(StateIndex state, std::vector<Transition>& out)>;

/// The generator Q of a continuous-time Markov chain, in compressed rows. Only the rates between
/// different states are stored; the diagonal is minus their sum by definition.
class SparseGenerator {
 public:
  SparseGenerator() = default;

  /// Takes compressed rows as they are. Each row must have ascending targets, none of them the
  /// row's own state, and positive finite rates. Throws InputError otherwise.
  SparseGenerator(std::vector<std::size_t> row_starts, std::vector<StateIndex> targets,
                  std::vector<double> rates);

  /// Builds all rows in parallel. Self-loops and zero rates are dropped and parallel transitions
  /// added. Throws InputError for a bad target or rate, and LimitError past `max_states`.
  static SparseGenerator assemble(std::size_t states, const TransitionFunction& transitions);

  static double bytes_needed(double states, double transitions) {
    return states * sizeof(std::size_t) + transitions * (sizeof(StateIndex) + sizeof(double));
  }

  std::size_t states() const { return row_starts_.size() - 1; }
  std::size_t transitions() const { return targets_.size(); }

  std::span<const StateIndex> targets(std::size_t state) const {
    return {targets_.data() + row_starts_[state], targets_.data() + row_starts_[state + 1]};
  }
  std::span<const double> rates(std::size_t state) const {
    return {rates_.data() + row_starts_[state], rates_.data() + row_starts_[state + 1]};
  }
  double exit_rate(std::size_t state) const;

  /// The same transitions with their directions turned: row j lists what flows into state j.
  SparseGenerator transposed() const;

 private:
  std::vector<std::size_t> row_starts_{0};
  std::vector<StateIndex> targets_;
  std::vector<double> rates_;
};

/// Brings one state's transitions into the form in which they are stored: ascending, without
/// self-loops, zeros or repeats. Throws InputError for a bad target or rate.
void tidy_row(StateIndex state, std::size_t states, std::vector<Transition>& row);

}  // namespace sojourn
