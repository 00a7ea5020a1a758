#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <numeric>
#include <string>
#include <vector>

namespace sojourn {

/// A Markov chain that is stated by integer variables and by the events that change them. Each
/// event names its variables and sees no others, so the structure that the engine reads here is the
/// true one. All functions own what they need, and are called from several threads.
struct EventModel {
  /// A value for each variable, or for each variable of one event.
  using State = std::vector<std::uint32_t>;
  /// Moves of rate 0 and those that change nothing are dropped, and parallel ones are added.
  using Move = std::function<void(const State& next, double rate)>;
  using Function = std::function<double(const State& state)>;

  /// It runs from 0 to `most`. States are numbered with the first variable changing slowest.
  struct Variable {
    std::string name;
    std::uint32_t most = 0;
  };

  /// In every state, the weighted sum of some variables is at most the limit.
  struct Constraint {
    struct Term {
      std::size_t variable;
      std::int64_t weight;
    };
    std::vector<Term> terms;
    std::int64_t limit = 0;
  };

  struct Condition {
    std::size_t variable;
    std::function<bool(std::uint32_t value)> holds;
  };

  struct Event {
    std::string action;
    /// The event is enabled where all of these hold.
    std::vector<Condition> guard;
    /// The variables that it may change, and those that it only reads.
    std::vector<std::size_t> writes;
    std::vector<std::size_t> reads;
    /// Gets the values of `writes` and then of `reads`, which it may overwrite. It calls `move`
    /// with the new values, in the same order, and the rate of each outcome.
    std::function<void(State& values, const Move& move)> update;
  };

  struct Quantity {
    std::string name;
    Function value_in;
  };

  std::vector<Variable> variables;
  std::vector<Constraint> constraints;
  std::vector<Event> events;
  /// For a ModelSolver, every state that it leads to must lead back to it.
  State start;
  /// Whether the start leads to all points that meet the constraints, so that no search is needed.
  bool fills_domain = false;
  /// The stationary mean of each is one of the model's measures. A label is a reward of 0 or 1.
  std::vector<Quantity> rewards;
  /// The counts whose stationary tails are reported.
  std::vector<Function> tail_counts;
  /// Empty, or how fast the model's time runs in a state. Its mean in the unlimited chain is 1.
  Function clock;
  /// An exported map of the states shows these counts. If there are none, it shows the variables.
  std::vector<Quantity> columns;
  /// They tell the reader of an export how the chain differs from its model.
  std::vector<std::string> notes;

  /// Returns the new variable's position.
  std::size_t add_variable(std::string name, std::size_t most) {
    variables.push_back({std::move(name), static_cast<std::uint32_t>(most)});
    start.resize(variables.size());
    return variables.size() - 1;
  }

  /// Adds an event that sees all the variables so far, for a model that has no finer structure.
  void add_general_event(std::string action, std::function<void(State&, const Move&)> update) {
    std::vector<std::size_t> all(variables.size());
    std::iota(all.begin(), all.end(), 0);
    events.push_back(
        {.action = std::move(action), .writes = std::move(all), .update = std::move(update)});
  }

  /// Calls `use(event, new_values, rate)` for each outcome of each event that is enabled.
  template <class Use>
  void for_each_outcome(const State& state, const Use& use) const {
    const Event* current = nullptr;
    const auto tell = [&](const State& new_values, double rate) {
      if (rate != 0) use(*current, new_values, rate);
    };
    const Move move = std::cref(tell);
    State values;
    values.reserve(state.size());
    for (const Event& event : events) {
      const auto is_met = [&](const Condition& part) { return part.holds(state[part.variable]); };
      if (!std::ranges::all_of(event.guard, is_met)) continue;
      values.clear();
      for (const std::size_t v : event.writes) values.push_back(state[v]);
      for (const std::size_t v : event.reads) values.push_back(state[v]);
      current = &event;
      event.update(values, move);
    }
  }

  /// Calls `use(next, rate)` with the whole of each state that follows.
  template <class Use>
  void for_each_move(const State& state, const Use& use) const {
    State next = state;
    for_each_outcome(state, [&](const Event& event, const State& values, double rate) {
      for (std::size_t k = 0; k < event.writes.size(); ++k) next[event.writes[k]] = values[k];
      use(next, rate);
      for (const std::size_t v : event.writes) next[v] = state[v];
    });
  }
};

}  // namespace sojourn
