// A chain whose states are tuples of counts, of which only the reachable ones get a number.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "engine/chain/described_chain.hpp"
#include "engine/core/communicator.hpp"
#include "engine/core/solve_options.hpp"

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
  /// For the tails: the packets that wait at each queue which has a measure.
  std::vector<std::function<std::size_t(const State& state)>> waiting;
  /// Empty, or how fast the model's time runs in a state. Its mean in the unlimited chain is 1.
  Function clock;
};

/// The states that the start leads to, in the order of their counts. Each rank of the communicator
/// holds a range of them, and the numbers of those that they lead to.
class NumberedChain {
 public:
  /// All ranks together. Throws LimitError.
  NumberedChain(CountedChain chain, const SolveOptions& options,
                const Communicator& communicator = Communicator::alone());

  const CountedChain& chain() const { return chain_; }
  const Communicator& communicator() const { return *communicator_; }
  const Partition& partition() const { return partition_; }
  std::size_t states() const { return partition_.total(); }
  std::size_t own_states() const { return own_states_; }
  /// By its place among this rank's states.
  CountedChain::State state(std::size_t own) const { return state_with(keys_[first_own_ + own]); }
  /// Empty if this rank's states never lead to it.
  std::optional<StateIndex> number_of(const CountedChain::State& state) const;

  void list_transitions(StateIndex number, std::vector<Transition>& out) const;
  /// Its value in each of this rank's states.
  std::vector<double> tabulate(const CountedChain::Function& function) const;

  /// All ranks together, each with `values` for its own states: the value in `state_at(i)` for each
  /// i below `count`, or `otherwise` if that state is never reached.
  std::vector<double> look_up(std::span<const double> values, std::size_t count,
                              const std::function<CountedChain::State(std::size_t)>& state_at,
                              double otherwise) const;

 private:
  /// The counts as the digits of one number.
  using Key = std::uint64_t;

  Key key_of(const CountedChain::State& state) const;
  CountedChain::State state_with(Key key) const;
  std::size_t slot_of(Key key) const;
  std::size_t owner_of(Key key) const { return key / keys_of_a_rank_; }
  bool is_own(Key key) const { return key - first_key_ < keys_of_a_rank_; }
  StateIndex number_at(std::size_t position) const;
  void explore(const SolveOptions& options);
  void number_states();
  /// Where the moves of these states lead, if not yet admitted. It may repeat a key.
  std::vector<Key> new_keys_from(std::size_t begin, std::size_t end) const;
  /// False if it was there already.
  bool admit(Key key, const SolveOptions& options);
  void index_keys(std::size_t room);

  CountedChain chain_;
  const Communicator* communicator_;
  Key keys_of_a_rank_ = 0;
  Key first_key_ = 0;
  Partition partition_;
  std::size_t first_number_ = 0;
  std::size_t own_states_ = 0;
  /// The own ones begin at `first_own_`. Those around them have their numbers in `ghost_numbers_`.
  std::vector<Key> keys_;
  std::size_t first_own_ = 0;
  std::vector<StateIndex> ghost_numbers_;
  /// A hash table of positions in `keys_`.
  std::vector<StateIndex> slots_;
};

/// The measures become the rewards. Throws LimitError.
DescribedChain describe(CountedChain chain, const SolveOptions& options);

}  // namespace sojourn
