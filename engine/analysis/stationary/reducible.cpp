#include "engine/analysis/stationary/reducible.hpp"

#include <oneapi/tbb/enumerable_thread_specific.h>

#include <algorithm>

#include "engine/analysis/stationary/class_parts.hpp"

namespace sojourn {
namespace {

/// The reached states, sorted into the transient ones and each closed class.
struct Groups {
  std::vector<StateIndex> transient;
  std::vector<std::vector<StateIndex>> closed;
  /// Each state's place in its group.
  std::vector<StateIndex> place;
  /// For each closed class of the chain, its place in `closed`.
  std::vector<StateIndex> group_of_class;
};

Groups sort_states(const ClosedClasses& classes, const std::vector<bool>& reached) {
  constexpr StateIndex unseen = max_states;
  Groups groups{.place = std::vector<StateIndex>(reached.size()),
                .group_of_class = std::vector(classes.count, unseen)};
  for (StateIndex state = 0; state < reached.size(); ++state) {
    if (!reached[state]) continue;
    const StateIndex home = classes.class_of[state];
    const bool is_transient = home == ClosedClasses::transient;
    if (!is_transient && groups.group_of_class[home] == unseen) {
      groups.group_of_class[home] = static_cast<StateIndex>(groups.closed.size());
      groups.closed.emplace_back();
    }
    auto& group = is_transient ? groups.transient : groups.closed[groups.group_of_class[home]];
    groups.place[state] = static_cast<StateIndex>(group.size());
    group.push_back(state);
  }
  return groups;
}

class ReducibleSolver {
 public:
  ReducibleSolver(const ChainRows& chain, const ClosedClasses& classes,
                  const std::vector<bool>& reached, std::span<const StateWeight> start,
                  const SolveOptions& options)
      : chain_(chain),
        classes_(classes),
        groups_(sort_states(classes, reached)),
        start_(start),
        options_(options),
        readers_(ChainRows::Reader(chain)) {}

  /// Solves each part to `tolerance`. The summary is that of the largest part, or of one that
  /// failed.
  Solution solve(const Goal& goal, double tolerance) {
    summary_ = {.method = "inspection"};
    summary_.conclude(true, options_);
    const bool is_alone = groups_.closed.size() == 1;
    const Enclosure probabilities =
        is_alone ? Enclosure{{1}, {0}}
                 : absorption_probabilities(tolerance * share_of_the_probabilities);
    if (probabilities.empty()) return {.summary = summary_};

    Enclosure whole{std::vector<double>(chain_.states()), std::vector<double>(chain_.states())};
    for (std::size_t group = 0; group < groups_.closed.size(); ++group) {
      const std::vector<StateIndex>& states = groups_.closed[group];
      const Enclosure part = solve_class(states, goal, tolerance * share_of_a_class(is_alone));
      if (part.empty()) return {.summary = summary_};
      add_class(part, states, probability_of(probabilities, group, is_alone), whole);
    }
    return {std::move(whole), summary_};
  }

 private:
  template <class Renumber>
  void list_row(StateIndex state, const Renumber& renumber, std::vector<Transition>& out) {
    const ChainRow row = readers_.local()[state];
    for (std::size_t k = 0; k < row.size(); ++k) {
      out.push_back({renumber(row.targets[k]), row.rates[k]});
    }
  }

  Enclosure solve_part(std::size_t states, const TransitionFunction& transitions,
                       const Goal& goal) {
    const ChainRows listed(states, transitions);
    const double bytes =
        SparseGenerator::bytes_needed(static_cast<double>(states),
                                      static_cast<double>(listed.count_transitions())) +
        3 * static_cast<double>(chain_.states() * sizeof(double));
    if (bytes > options_.memory_left()) {
      summary_.record(options_.lack_of_memory("it", bytes));
      return {};
    }
    SolveOptions options = options_;
    options.reserve(bytes);
    const SparseGenerator generator = listed.assemble();
    Solution part = solve_irreducible(ChainRows(generator), goal, options);
    part.summary.states = states;
    keep_telling(summary_, part.summary);
    return std::move(part.enclosure);
  }

  /// Sends the chain back to its start whenever it is absorbed. The result is irreducible, and
  /// visits the stand-in of each class in proportion to the probability of ending there.
  Enclosure absorption_probabilities(double tolerance) {
    const auto restart = static_cast<StateIndex>(groups_.transient.size());
    const auto renumber = [&](StateIndex state) {
      const StateIndex home = classes_.class_of[state];
      return home == ClosedClasses::transient ? groups_.place[state]
                                              : restart + 1 + groups_.group_of_class[home];
    };
    // Any rate would do. This one adds no stiffness.
    const double leaving_rate = restart > 0 ? readers_.local()[groups_.transient[0]].rates[0] : 1;
    const auto transitions = [&](StateIndex state, std::vector<Transition>& out) {
      if (state < restart) return list_row(groups_.transient[state], renumber, out);
      if (state > restart) return out.push_back({restart, leaving_rate});
      for (const auto& [first, weight] : start_) out.push_back({renumber(first), weight});
    };
    const std::size_t first_class = std::size_t{restart} + 1;
    const Goal goal{
        .tolerance = tolerance, .first_relative = first_class, .first_wanted = first_class};
    return conditional_distribution(
        solve_part(first_class + groups_.closed.size(), transitions, goal), first_class);
  }

  Enclosure solve_class(std::span<const StateIndex> states, const Goal& whole, double tolerance) {
    if (states.size() == 1) return {{1}, {0}};
    const std::vector<Reward> rewards = restricted(whole.rewards, states);
    const auto renumber = [&](StateIndex state) { return groups_.place[state]; };
    return solve_part(states.size(),
                      [&](StateIndex i, auto& out) { list_row(states[i], renumber, out); },
                      {tolerance, rewards, whole.first_relative});
  }

  const ChainRows& chain_;
  const ClosedClasses& classes_;
  Groups groups_;
  std::span<const StateWeight> start_;
  const SolveOptions& options_;
  tbb::enumerable_thread_specific<ChainRows::Reader> readers_;
  SolveSummary summary_;
};

}  // namespace

Solution solve_reducible(const ChainRows& chain, const ClosedClasses& classes,
                         const std::vector<bool>& reached, std::span<const StateWeight> start,
                         const Goal& goal, const SolveOptions& options) {
  ReducibleSolver solver(chain, classes, reached, start, options);
  return solve_in_parts([&](double tolerance) { return solver.solve(goal, tolerance); }, goal,
                        options, Communicator::alone());
}

}  // namespace sojourn
