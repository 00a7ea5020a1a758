// A chain whose states are tuples of counts, of which only the reachable ones get a number.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "engine/described_chain.hpp"
#include "engine/solve_options.hpp"

namespace sojourn {

/// Its functions own what they need, and are called from several threads.
struct CountedChain {
  /// A value for each variable.
  using State = std::vector<std::uint32_t>;
  /// Moves of rate 0 and those that change nothing are dropped, and parallel ones are added.
  using Move = std::function<void(const State& next, double rate)>;
  using Function = std::function<double(const State& state)>;

  /// It runs from 0 to `most`. States are numbered with the first variable changing slowest.
  struct Variable {
    std::string name;
    std::uint32_t most = 0;
  };

  struct Reward {
    std::string name;
    Function earned_in;
  };

  std::vector<Variable> variables;
  /// Every state that it leads to must lead back to it.
  State start;
  std::function<void(const State& state, const Move& move)> list_moves;
  std::vector<Reward> measures;
  /// For each capped queue, a reward whose mean is its overflow; see caps.hpp.
  std::vector<Function> overflows;
  /// For the tails: the packets that wait at each queue which has a measure.
  std::vector<std::function<std::size_t(const State& state)>> waiting;
  /// Empty, or how fast the model's time runs in a state.
  Function clock;
};

/// The states that the start leads to, in the order of their counts.
class NumberedChain {
 public:
  /// Throws OutOfReach or OutOfTime.
  NumberedChain(CountedChain chain, const SolveOptions& options);

  const CountedChain& chain() const { return chain_; }
  std::size_t states() const { return keys_.size(); }
  CountedChain::State state(std::size_t number) const { return state_with(keys_[number]); }
  /// Empty if the state is never reached.
  std::optional<StateIndex> number_of(const CountedChain::State& state) const;

  void list_transitions(StateIndex number, std::vector<Transition>& out) const;
  /// Its value in every state.
  std::vector<double> tabulate(const CountedChain::Function& function) const;

 private:
  /// The counts as the digits of one number.
  using Key = std::uint64_t;

  Key key_of(const CountedChain::State& state) const;
  CountedChain::State state_with(Key key) const;
  std::size_t slot_of(Key key) const;
  /// Where the moves of these states lead, if not yet admitted. It may repeat a key.
  std::vector<Key> new_keys_from(std::size_t begin, std::size_t end) const;
  void admit(Key key, const SolveOptions& options);
  void index_keys(std::size_t room);

  CountedChain chain_;
  std::vector<Key> keys_;
  /// A hash table of positions in `keys_`.
  std::vector<StateIndex> slots_;
};

/// The measures become the rewards. Throws OutOfReach or OutOfTime.
DescribedChain describe(CountedChain chain, const SolveOptions& options);

}  // namespace sojourn
