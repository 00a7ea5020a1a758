// A model of one's own, from a type of state and a function that lists its moves.
#pragma once

#include <concepts>
#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string_view>
#include <type_traits>
#include <unordered_map>
#include <vector>

#include "sojourn/chain.hpp"

namespace sojourn::v1 {
namespace detail {

/// Gathers the rates of one state after another, within the limits.
class SOJOURN_API RowCollector {
 public:
  RowCollector(const Options& options, std::size_t bytes_for_a_state);
  RowCollector(const RowCollector&) = delete;
  RowCollector& operator=(const RowCollector&) = delete;
  ~RowCollector();

  void add(std::size_t target, double rate);
  void end_row();
  Chain finish();

 private:
  struct Rows;
  std::unique_ptr<Rows> rows_;
};

template <class State>
struct HashOfBytes {
  std::size_t operator()(const State& state) const {
    return std::hash<std::string_view>{}({reinterpret_cast<const char*>(&state), sizeof state});
  }
};

template <class State>
auto make_numbering() {
  if constexpr (requires(const State& state) { std::hash<State>{}(state); }) {
    return std::unordered_map<State, std::size_t>();
  } else if constexpr (std::has_unique_object_representations_v<State>) {
    return std::unordered_map<State, std::size_t, HashOfBytes<State>>();
  } else {
    return std::map<State, std::size_t>();
  }
}

}  // namespace detail

/// The states that a start leads to, numbered from 0 in the order in which they are found.
///
/// A state needs `==` and a std::hash, or else `<`. A struct or an array of integers needs only an
/// `==` that compares all of it.
template <std::copyable State>
class StateSpace {
 public:
  /// `moves(state, move)` calls `move(next, rate)` for each transition. Moves of rate 0 are
  /// dropped, and parallel ones added. Throws InputError for a bad rate, and LimitError if the
  /// states do not end within the limits.
  template <class Moves>
  StateSpace(const State& start, const Moves& moves, const Options& options = {})
      : states_{start}, numbers_{{start, 0}}, chain_(explore(moves, options)) {}

  const Chain& chain() const { return chain_; }
  const std::vector<State>& states() const { return states_; }

  /// Returns the state's number, or nothing if the state is never reached.
  std::optional<std::size_t> index_of(const State& state) const {
    const auto found = numbers_.find(state);
    return found == numbers_.end() ? std::nullopt : std::optional(found->second);
  }

  /// A function's value in each state, as a Question takes a reward.
  template <class Function>
  std::vector<double> tabulate(const Function& function) const {
    std::vector<double> values;
    values.reserve(states_.size());
    for (const State& state : states_) values.push_back(static_cast<double>(function(state)));
    return values;
  }

 private:
  template <class Moves>
  Chain explore(const Moves& moves, const Options& options) {
    constexpr std::size_t bytes_for_a_node = 48;
    detail::RowCollector rows(options, 3 * sizeof(State) + bytes_for_a_node);
    const auto move = [&](const State& next, double rate) {
      if (rate == 0) return;
      const auto [place, is_new] = numbers_.try_emplace(next, states_.size());
      if (is_new) states_.push_back(next);
      rows.add(place->second, rate);
    };
    for (std::size_t done = 0; done < states_.size(); ++done) {
      moves(State(states_[done]), move);  // a copy, for the list grows
      rows.end_row();
    }
    return rows.finish();
  }

  std::vector<State> states_;
  decltype(detail::make_numbering<State>()) numbers_;
  Chain chain_;
};

}  // namespace sojourn::v1
