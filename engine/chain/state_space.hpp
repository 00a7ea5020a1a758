#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "engine/chain/chain.hpp"
#include "engine/chain/domain.hpp"

namespace sojourn {

/// The states that a model's start leads to, in the order of their variables. Each rank of the
/// context holds a range of them, and the numbers of those that they lead to.
class StateSpace {
 public:
  using State = EventModel::State;

  /// Collective. Throws LimitError, or InputError if an event leaves the domain.
  StateSpace(EventModel model, const Context& context);

  const EventModel& model() const { return model_; }
  const RowLayout& layout() const { return layout_; }
  const Communicator& communicator() const { return *layout_.communicator; }
  std::size_t states() const { return layout_.partition.total(); }
  std::size_t own_states() const { return layout_.own; }

  /// A state is asked for by its place among this rank's own.
  State state(std::size_t own) const;
  /// Empty if this rank's states never lead to it.
  std::optional<StateIndex> number_of(const State& state) const;
  /// This is a TransitionFunction for the own states.
  void list_transitions(StateIndex number, std::vector<Transition>& out) const;
  /// Collective.
  SparseGenerator generator() const;
  /// The value of each function in each own state.
  std::vector<Reward> tabulate(std::span<const EventModel::Function> functions) const;

  /// Collective, with `values` for the own states: the value in `state_at(i)` for each i below
  /// `count`, or `otherwise` if that state is never reached.
  std::vector<double> look_up(std::span<const double> values, std::size_t count,
                              const std::function<State(std::size_t)>& state_at,
                              double otherwise) const;

 private:
  using Key = Domain::Key;

  Key own_key(std::size_t own) const {
    return model_.fills_domain ? layout_.first + own : keys_[first_own_ + own];
  }
  /// Calls `use(key, rate)` for each move.
  template <class Use>
  void for_each_successor(Key key, const Use& use) const;
  bool is_own(Key key) const { return key_ranges_.holds(communicator().rank(), key); }
  /// The number is `max_states` for a key that this rank does not know.
  StateIndex number_with(Key key) const;

  void search(const Context& context);
  /// The keys that the moves of these states lead to, if they are new. It may repeat a key.
  std::vector<Key> new_keys_from(std::size_t begin, std::size_t end) const;
  /// Returns false if the key was there already.
  bool admit(Key key, const Context& context);
  std::size_t slot_of(Key key) const;
  void index_keys(std::size_t room);
  void number_states();

  EventModel model_;
  Domain domain_;
  Partition key_ranges_;
  RowLayout layout_;
  // The rest is empty if the model fills its domain, for a state's key is then its number.
  /// The own keys begin at `first_own_`. Those around them have their numbers in `ghost_numbers_`.
  std::vector<Key> keys_;
  std::size_t first_own_ = 0;
  std::vector<StateIndex> ghost_numbers_;
  /// A hash table of positions in `keys_`.
  std::vector<StateIndex> slots_;
};

/// Collective: the model's generator, start and rewards. Throws as StateSpace does.
Chain build_chain(EventModel model, const Context& context);

}  // namespace sojourn
