#include "engine/chain/graph_search.hpp"

#include <algorithm>
#include <cstdint>
#include <queue>
#include <unordered_map>
#include <utility>

#include "engine/core/large_array.hpp"

namespace sojourn {
namespace {

/// The states of one way from `start` to `home`, or none if that is not found soon. Chains are
/// mostly numbered outward from home, so the lowest states are tried first.
std::vector<StateIndex> find_way(const SparseGenerator& chain, StateIndex start, StateIndex home) {
  std::unordered_map<StateIndex, StateIndex> came_from{{start, start}};
  std::priority_queue<StateIndex, std::vector<StateIndex>, std::greater<>> open;
  open.push(start);
  while (!came_from.contains(home)) {
    if (open.empty() || came_from.size() > chain.states() / 32) return {};
    const StateIndex state = open.top();
    open.pop();
    for (const StateIndex target : chain.row(state).targets) {
      if (came_from.emplace(target, state).second) open.push(target);
    }
  }
  std::vector<StateIndex> way{home};
  while (way.back() != start) way.push_back(came_from[way.back()]);
  return way;
}

/// Tarjan's search for strong components, with its own stack, for a path may hold every state.
class ComponentSearch {
 public:
  explicit ComponentSearch(const SparseGenerator& chain)
      : chain_(chain), rank_(chain.states(), unseen) {}

  /// Each search ends as soon as it meets a state that is known to lead home, which mostly takes
  /// one step. All open states lead to the last one, and so home too.
  bool all_lead_to(std::span<const StateIndex> known) && {
    for (const StateIndex state : known) rank_[state] = finished;
    const auto is_known = [&](StateIndex state) { return rank_[state] == finished; };
    const auto arrives = [&](StateIndex state) {
      return std::ranges::any_of(chain_.row(state).targets, is_known);
    };
    for (StateIndex root = 0; root < rank_.size(); ++root) {
      if (is_known(root) || arrives(root)) {
        rank_[root] = finished;
        continue;
      }
      enter(root);
      while (true) {
        if (advance()) {
          if (arrives(path_.back().state)) break;
        } else if (!retreat()) {
          return false;
        }
      }
      for (const StateIndex state : open_) rank_[state] = finished;
      open_.clear();
      path_.clear();
    }
    return true;
  }

  std::vector<StateIndex> closed_classes() && {
    std::vector<StateIndex> classes(rank_.size(), max_states);
    for (std::size_t root = 0; root < rank_.size(); ++root) {
      if (rank_[root] == unseen) enter(static_cast<StateIndex>(root));
      while (!path_.empty()) {
        if (!advance() && !retreat()) finish_component(classes);
      }
    }
    return classes;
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
  /// False if none is left.
  bool advance() {
    Visit& visit = path_.back();
    const ChainRow row = chain_.row(visit.state);
    // The likeliest way is mostly the quickest to states that are known.
    if (visit.next_transition == 0 && row.size() > 0) {
      const auto likeliest = std::ranges::max_element(row.rates) - row.rates.begin();
      const StateIndex target = row.targets[static_cast<std::size_t>(likeliest)];
      if (rank_[target] == unseen) {
        enter(target);
        return true;
      }
    }
    for (; visit.next_transition < row.size(); ++visit.next_transition) {
      const StateIndex target = row.targets[visit.next_transition];
      if (rank_[target] == unseen) {
        enter(target);
        return true;
      }
      visit.leaks = visit.leaks || rank_[target] == finished;
      visit.lowest = std::min(visit.lowest, rank_[target]);
    }
    return false;
  }

  /// Leaves the last state of the path, unless it is the first of its component.
  bool retreat() {
    const Visit visit = path_.back();
    if (visit.lowest == rank_[visit.state]) return false;
    path_.pop_back();
    path_.back().lowest = std::min(path_.back().lowest, visit.lowest);
    path_.back().leaks = path_.back().leaks || visit.leaks;
    return true;
  }

  void finish_component(std::vector<StateIndex>& root_of) {
    const Visit visit = path_.back();
    path_.pop_back();
    const StateIndex root =
        visit.leaks ? max_states : std::ranges::min(std::span(open_).subspan(visit.lowest));
    for (; open_.size() > visit.lowest; open_.pop_back()) {
      rank_[open_.back()] = finished;
      root_of[open_.back()] = root;
    }
  }

  const SparseGenerator& chain_;
  /// A state's place in `open_`.
  std::vector<StateIndex> rank_;
  /// The states that have been seen and whose component is unfinished.
  std::vector<StateIndex> open_;
  std::vector<Visit> path_;
};

}  // namespace

Layers search_from(const SparseGenerator& chain, std::span<const StateIndex> starts,
                   const std::vector<bool>& stops) {
  Layers layers{.reached = std::vector<bool>(chain.states())};
  std::vector<std::uint16_t> is_new(chain.states(), 1);
  // A state that is not new is overwritten, for a branch would be mispredicted.
  LargeArray<StateIndex> found(chain.states() + 1);
  const auto see = [&](std::span<const StateIndex> states) {
    std::size_t count = layers.count;
    for (const StateIndex state : states) {
      found[count] = state;
      count += std::exchange(is_new[state], 0);
    }
    layers.count = count;
  };
  see(starts);
  for (std::size_t next = 0; next < layers.count; ++layers.depth) {
    const auto width = static_cast<double>(layers.count - next);
    layers.cubed_widths += width * width * width;
    layers.widest = std::max(layers.widest, width);
    for (const std::size_t end = layers.count; next < end; ++next) {
      if (stops.empty() || !stops[found[next]]) see(chain.row(found[next]).targets);
    }
  }
  if (layers.count == chain.states()) {
    layers.reached.flip();
  } else {
    for (std::size_t k = 0; k < layers.count; ++k) layers.reached[found[k]] = true;
  }
  return layers;
}

bool all_lead_to(const SparseGenerator& chain, StateIndex home) {
  // A search in depth that had to find home itself would first stray through most of the chain.
  std::vector<StateIndex> known =
      find_way(chain, static_cast<StateIndex>(chain.states() / 2), home);
  known.push_back(home);
  return ComponentSearch(chain).all_lead_to(known);
}

std::vector<StateIndex> roots_by_tarjan(const SparseGenerator& chain) {
  return ComponentSearch(chain).closed_classes();
}

}  // namespace sojourn
