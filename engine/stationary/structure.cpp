#include "engine/stationary/structure.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "engine/large_array.hpp"

namespace sojourn::stationary {
namespace {

/// Tarjan's search for strong components, with its own stack, for a path may hold every state.
class ComponentSearch {
 public:
  explicit ComponentSearch(const ChainRows& chain)
      : rows_(chain),
        rank_(chain.states(), unseen),
        classes_{.class_of = std::vector(chain.states(), ClosedClasses::transient)} {}

  ClosedClasses run() && {
    for (std::size_t root = 0; root < rank_.size(); ++root) {
      if (rank_[root] == unseen) enter(static_cast<StateIndex>(root));
      while (!path_.empty()) advance();
    }
    return std::move(classes_);
  }

 private:
  static constexpr StateIndex unseen = max_states;
  static constexpr StateIndex finished = max_states - 1;

  struct Visit {
    StateIndex state;
    StateIndex next_transition;
    /// The least rank that the state is known to lead to.
    StateIndex lowest;
    /// Whether its component is known to lead to a finished one.
    bool leaks;
  };

  void enter(StateIndex state) {
    rank_[state] = static_cast<StateIndex>(open_.size());
    open_.push_back(state);
    path_.push_back({state, 0, rank_[state], false});
  }

  /// Follows the last state's transitions as far as a new state. Each is looked at again on return.
  void advance() {
    Visit& visit = path_.back();
    const ChainRow row = rows_[visit.state];
    for (; visit.next_transition < row.size(); ++visit.next_transition) {
      const StateIndex target = row.targets[visit.next_transition];
      if (rank_[target] == unseen) return enter(target);
      visit.leaks = visit.leaks || rank_[target] == finished;
      visit.lowest = std::min(visit.lowest, rank_[target]);
    }
    leave();
  }

  void leave() {
    const Visit visit = path_.back();
    path_.pop_back();
    if (visit.lowest < rank_[visit.state]) {
      path_.back().lowest = std::min(path_.back().lowest, visit.lowest);
      path_.back().leaks = path_.back().leaks || visit.leaks;
      return;
    }
    for (; open_.size() > visit.lowest; open_.pop_back()) {
      rank_[open_.back()] = finished;
      if (!visit.leaks) classes_.class_of[open_.back()] = static_cast<StateIndex>(classes_.count);
    }
    if (!visit.leaks) ++classes_.count;
  }

  ChainRows::Reader rows_;
  /// A state's place in `open_`.
  std::vector<StateIndex> rank_;
  /// The states that have been seen and whose component is unfinished.
  std::vector<StateIndex> open_;
  std::vector<Visit> path_;
  ClosedClasses classes_;
};

/// Searches backward from the marked states, among the others. Returns how many more it marks.
std::size_t mark_by_search(const SparseGenerator& generator, std::vector<char>& is_marked) {
  const std::size_t states = generator.states();
  std::vector<StateIndex> found;
  // Shifted by one place, so that filling the lists moves each start to where it belongs.
  std::vector<std::size_t> starts(states + 2);
  for (StateIndex state = 0; state < states; ++state) {
    if (is_marked[state] != 0) continue;
    for (const std::size_t target : generator.targets(state)) ++starts[target + 2];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  LargeArray<StateIndex> sources(starts.back());
  for (StateIndex state = 0; state < states; ++state) {
    if (is_marked[state] != 0) {
      found.push_back(state);
      continue;
    }
    for (const std::size_t target : generator.targets(state)) sources[starts[target + 1]++] = state;
  }
  const std::size_t known = found.size();
  for (std::size_t next = 0; next < found.size(); ++next) {
    const std::size_t state = found[next];
    for (std::size_t k = starts[state]; k < starts[state + 1]; ++k) {
      if (std::exchange(is_marked[sources[k]], 1) == 0) found.push_back(sources[k]);
    }
  }
  return found.size() - known;
}

}  // namespace

Reach reach_from(const ChainRows& chain, std::span<const StateIndex> starts) {
  Reach reach{.reached = std::vector<bool>(chain.states())};
  ChainRows::Reader rows(chain);
  std::vector<StateIndex> layer;
  std::vector<StateIndex> next;
  const auto see = [&](StateIndex state) {
    if (reach.reached[state]) return;
    reach.reached[state] = true;
    next.push_back(state);
  };
  for (const StateIndex state : starts) see(state);
  while (!next.empty()) {
    layer.swap(next);
    next.clear();
    const auto width = static_cast<double>(layer.size());
    reach.count += layer.size();
    reach.cubed_widths += width * width * width;
    reach.widest = std::max(reach.widest, width);
    ++reach.depth;
    for (const StateIndex state : layer) {
      for (const StateIndex target : rows[state].targets) see(target);
    }
  }
  return reach;
}

bool all_plainly_lead_to(const ChainRows& chain, StateIndex home) {
  const std::size_t states = chain.states();
  std::vector<char> leads_home(states, 0);
  leads_home[home] = 1;
  std::size_t count = 1;
  ChainRows::Reader rows(chain);
  // Sweeps mostly do, and need no memory.
  const int most_sweeps = chain.stored() != nullptr ? 3 : 12;
  for (int sweep = 0; sweep < most_sweeps && count < states; ++sweep) {
    const std::size_t count_before = count;
    for (std::size_t i = 0; i < states; ++i) {
      const std::size_t state = sweep % 2 == 0 ? i : states - 1 - i;
      if (leads_home[state] != 0) continue;
      if (std::ranges::any_of(rows[state].targets, [&](StateIndex t) { return leads_home[t]; })) {
        leads_home[state] = 1;
        ++count;
      }
    }
    if (count == count_before) break;
  }
  if (count < states && chain.stored() != nullptr) {
    count += mark_by_search(*chain.stored(), leads_home);
  }
  return count == states;
}

ClosedClasses closed_classes(const ChainRows& chain) { return ComponentSearch(chain).run(); }

}  // namespace sojourn::stationary
