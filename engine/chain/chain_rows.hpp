#pragma once

#include <span>
#include <utility>
#include <vector>

#include "engine/chain/sparse_generator.hpp"

namespace sojourn {

/// One state's transitions, with ascending targets.
struct ChainRow {
  std::span<const StateIndex> targets;
  std::span<const double> rates;

  std::size_t size() const { return targets.size(); }
  /// 0 if there is no such transition.
  double rate_to(std::size_t target) const;
};

/// A finite chain as the solvers see it: rows that are either stored, or worked out whenever they
/// are read. The second way is slower, but takes no memory.
class ChainRows {
 public:
  /// The generator must outlive this.
  explicit ChainRows(const SparseGenerator& generator)
      : states_(generator.states()), stored_(&generator) {}

  /// Throws LimitError past `max_states`.
  ChainRows(std::size_t states, TransitionFunction transitions);

  std::size_t states() const { return states_; }
  /// Null for a matrix-free chain.
  const SparseGenerator* stored() const { return stored_; }
  /// A stored copy.
  SparseGenerator assemble() const;
  std::size_t count_transitions() const;

  /// For use by one thread. A row is valid until the next is read.
  class Reader {
   public:
    explicit Reader(const ChainRows& chain) : chain_(&chain) {}

    ChainRow operator[](std::size_t state) {
      const SparseGenerator* stored = chain_->stored_;
      return stored != nullptr ? ChainRow{stored->targets(state), stored->rates(state)}
                               : generate(state);
    }

   private:
    ChainRow generate(std::size_t state);

    const ChainRows* chain_;
    std::vector<Transition> listed_;
    std::vector<StateIndex> targets_;
    std::vector<double> rates_;
  };

 private:
  std::size_t states_;
  const SparseGenerator* stored_ = nullptr;
  TransitionFunction transitions_;
};

}  // namespace sojourn
