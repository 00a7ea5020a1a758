#pragma once

#include <span>
#include <vector>

#include "engine/chain/chain_rows.hpp"
#include "engine/core/communicator.hpp"

namespace sojourn {

/// One rank's rows of a generator. Targets are numbered in the whole chain, while a row is asked
/// for by its place among the rank's own. Only the functions that say so communicate.
class SpreadChain {
 public:
  /// Takes the compressed rows of this rank's share, under the rules of SparseGenerator. Throws
  /// InputError otherwise. The communicator must outlive this.
  SpreadChain(const Communicator& communicator, Partition partition,
              std::vector<std::size_t> row_starts, std::vector<StateIndex> targets,
              std::vector<double> rates);

  /// As SparseGenerator::assemble. `transitions` gets the own states, by their numbers in the
  /// whole.
  static SpreadChain assemble(const Communicator& communicator, Partition partition,
                              const TransitionFunction& transitions);

  /// All ranks together: the same, and what one of them throws is thrown on all.
  static SpreadChain assemble_together(const Communicator& communicator, const Partition& partition,
                                       const TransitionFunction& transitions);

  const Communicator& communicator() const { return *communicator_; }
  const Partition& partition() const { return partition_; }
  /// Those of all ranks.
  std::size_t states() const { return partition_.total(); }
  std::size_t own_states() const { return row_starts_.size() - 1; }
  std::size_t own_transitions() const { return targets_.size(); }
  /// The number of this rank's first state.
  StateIndex first() const { return first_; }
  bool holds(StateIndex state) const { return std::size_t{state} - first_ < own_states(); }
  double own_bytes() const;

  ChainRow row(std::size_t own) const {
    const std::size_t size = row_starts_[own + 1] - row_starts_[own];
    return {{targets_.data() + row_starts_[own], size}, {rates_.data() + row_starts_[own], size}};
  }

  /// The states of other ranks that the own rows lead to, ascending.
  std::span<const StateIndex> ghosts() const { return ghosts_; }

  /// Where a target is found in an array of the own states and then the ghosts.
  std::size_t place_of(StateIndex target) const {
    if (holds(target)) return target - first_;
    return own_states() +
           static_cast<std::size_t>(std::ranges::lower_bound(ghosts_, target) - ghosts_.begin());
  }

  /// All ranks together: appends the ghosts' values to those of the own states.
  std::vector<StateIndex> with_ghosts(std::vector<StateIndex> values) const;

  /// All ranks together: row j lists what flows into state j, with each rate divided by its
  /// source's entry in `divisors`, if there are any. A quotient may be 0.
  SpreadChain transposed(std::span<const double> divisors = {}) const;

 private:
  SpreadChain(const Communicator& communicator, Partition partition);
  void find_ghosts();

  const Communicator* communicator_;
  Partition partition_;
  StateIndex first_;
  std::vector<std::size_t> row_starts_{0};
  std::vector<StateIndex> targets_;
  std::vector<double> rates_;
  std::vector<StateIndex> ghosts_;
};

}  // namespace sojourn
