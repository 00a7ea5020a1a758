#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "engine/core/communicator.hpp"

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

/// One state's transitions, with ascending targets.
struct ChainRow {
  std::span<const StateIndex> targets;
  std::span<const double> rates;

  std::size_t size() const { return targets.size(); }
  /// The rate is 0 if there is no such transition.
  double rate_to(std::size_t target) const;
  /// Appends the transitions to `out`, with each target replaced by `renumber(target)`.
  template <class Renumber = std::identity>
  void append_to(std::vector<Transition>& out, const Renumber& renumber = {}) const {
    for (std::size_t k = 0; k < size(); ++k) {
      out.push_back({static_cast<StateIndex>(renumber(targets[k])), rates[k]});
    }
  }
};

/// This rank's rows of the generator Q of a continuous-time Markov chain, in compressed form. Only
/// the rates between different states are stored; the diagonal is minus their sum by definition.
///
/// Targets are numbered in the whole chain, while a row is asked for by its place among the rank's
/// own. In one process the two are the same. A function that is marked collective must be called by
/// all ranks together.
class SparseGenerator {
 public:
  SparseGenerator() = default;
  /// Takes compressed rows as they are. Each row must have ascending targets, none of them the
  /// row's own state, and positive finite rates. Throws InputError otherwise.
  SparseGenerator(std::vector<std::size_t> row_starts, std::vector<StateIndex> targets,
                  std::vector<double> rates, std::optional<RowLayout> layout = {});

  /// Collective: builds the own rows in parallel. Self-loops and zero rates are dropped and
  /// parallel transitions added. Throws InputError for a bad target or rate, and LimitError past
  /// `max_states`.
  static SparseGenerator assemble(const RowLayout& layout, const TransitionFunction& transitions);

  static double bytes_needed(double states, double transitions) {
    return states * sizeof(std::size_t) + transitions * (sizeof(StateIndex) + sizeof(double));
  }
  double bytes() const;

  const RowLayout& layout() const { return layout_; }
  const Communicator& communicator() const { return *layout_.communicator; }
  /// The number of states, summed over all ranks.
  std::size_t states() const { return layout_.partition.total(); }
  std::size_t own_states() const { return layout_.own; }
  StateIndex first() const { return static_cast<StateIndex>(layout_.first); }
  bool holds(StateIndex state) const { return layout_.holds(state); }
  /// The number of transitions in the own rows.
  std::size_t transitions() const { return targets_.size(); }

  std::span<const StateIndex> targets(std::size_t own) const {
    return {targets_.data() + row_starts_[own], targets_.data() + row_starts_[own + 1]};
  }
  std::span<const double> rates(std::size_t own) const {
    return {rates_.data() + row_starts_[own], rates_.data() + row_starts_[own + 1]};
  }
  ChainRow row(std::size_t own) const { return {targets(own), rates(own)}; }
  double exit_rate(std::size_t own) const;

  /// The ghosts are the states of other ranks that the own rows lead to, in ascending order.
  std::span<const StateIndex> ghosts() const { return ghosts_; }
  /// Where a target is found in an array of the own states and then the ghosts.
  std::size_t place_of(StateIndex target) const {
    if (holds(target)) return target - layout_.first;
    return own_states() + (std::ranges::lower_bound(ghosts_, target) - ghosts_.begin());
  }
  /// Collective: links the ghosts with their originals.
  std::unique_ptr<Halo> halo() const { return communicator().halo(layout_.partition, ghosts_, {}); }
  /// Collective: appends the ghosts' values to those of the own states.
  template <class Values>
  Values with_ghosts(Values values) const {
    communicator().locally([&] { values.resize(own_states() + ghosts_.size()); });
    halo()->fetch(values.data(), values.data() + own_states());
    return values;
  }

  /// Collective: row j of the result lists what flows into state j. Each rate is divided by its
  /// source's entry in `divisors`, if there are any, and may then be 0.
  SparseGenerator transposed(std::span<const double> divisors = {}) const;
  /// Collective: the whole chain on the root, and a chain without states on the other ranks.
  SparseGenerator collected() const;
  /// For a whole chain: the chain of `states` states whose first are `kept`, with each target
  /// replaced by its entry in `numbers`. Any further states are absorbing.
  SparseGenerator renumbered(std::span<const StateIndex> kept, std::span<const StateIndex> numbers,
                             std::size_t states) const;

 private:
  void list_rows(const TransitionFunction& transitions);
  void find_ghosts();

  RowLayout layout_;
  std::vector<std::size_t> row_starts_{0};
  std::vector<StateIndex> targets_;
  std::vector<double> rates_;
  std::vector<StateIndex> ghosts_;
};

/// Brings one state's transitions into the form in which they are stored: ascending, without
/// self-loops, zeros or repeats. Throws InputError for a bad target or rate.
void tidy_row(StateIndex state, std::size_t states, std::vector<Transition>& row);

}  // namespace sojourn
