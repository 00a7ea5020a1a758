#include "engine/linear/fronts.hpp"

#include <amd.h>

#include <algorithm>
#include <array>
#include <new>
#include <numeric>
#include <utility>

namespace sojourn {
namespace {

constexpr StateIndex none = max_states;

std::vector<StateIndex> inverse_of(const std::vector<StateIndex>& permutation) {
  std::vector<StateIndex> inverse(permutation.size());
  for (StateIndex i = 0; i < permutation.size(); ++i) inverse[permutation[i]] = i;
  return inverse;
}

/// The chain's graph, without directions and with its states named by position.
struct Graph {
  const SparseGenerator& outflows;
  const SparseGenerator& inflows;
  const FrontTree& order;

  template <class Use>
  void for_each_neighbour(StateIndex position, const Use& use) const {
    for (const SparseGenerator* side : {&outflows, &inflows}) {
      for (const StateIndex state : side->targets(order.state_at[position])) {
        use(order.position_of[state]);
      }
    }
  }
};

/// Returns each state's parent, which is the first later state that it is joined to when its turn
/// comes. A root has none.
std::vector<StateIndex> elimination_tree(const Graph& graph) {
  std::vector<StateIndex> parent(graph.outflows.states(), none);
  std::vector<StateIndex> shortcut(parent.size(), none);
  for (StateIndex position = 0; position < parent.size(); ++position) {
    graph.for_each_neighbour(position, [&](StateIndex other) {
      while (other < position) {
        const StateIndex above = std::exchange(shortcut[other], position);
        if (above == none) parent[other] = position;
        other = above;
      }
    });
  }
  return parent;
}

/// Returns new positions that put every subtree in one run. This changes no fill.
std::vector<StateIndex> postorder(std::vector<StateIndex> parent) {
  // A graph that is not connected has several trees, which a further root joins.
  const auto root = static_cast<StateIndex>(parent.size());
  std::ranges::replace(parent, none, root);
  std::vector<StateIndex> sizes(parent.size() + 1, 1);
  for (StateIndex i = 0; i < root; ++i) sizes[parent[i]] += sizes[i];
  std::vector<StateIndex> places(parent.size());
  std::vector<StateIndex> end_of_free(parent.size() + 1, root);
  for (StateIndex i = root; i-- > 0;) {
    places[i] = end_of_free[i] = end_of_free[parent[i]] - 1;
    end_of_free[parent[i]] -= sizes[i];
  }
  return places;
}

/// Adds the states to fronts one by one, in postorder.
class FrontGrower {
 public:
  explicit FrontGrower(const Graph& graph)
      : graph_(graph), in_front_(graph.outflows.states(), none) {}

  std::vector<Front> grow() && {
    for (StateIndex position = 0; position < in_front_.size(); ++position) {
      if (position > 0 && try_to_extend(position)) continue;
      if (position > 0) close(position);
      open_ = {.first = position};
      rows_.clear();
      zeros_ = 0;
      include(position);
      gather(position);
      adopt(position);
    }
    close(none);
    return std::move(fronts_);
  }

 private:
  /// Takes in the next state if it belongs to the front anyway and brings few new rows, which are
  /// zeros for the pivots so far.
  bool try_to_extend(StateIndex position) {
    if (in_front_[position] != open_.first) return false;
    const std::size_t rows_before = rows_.size();
    gather(position);
    zeros_ += (rows_.size() - rows_before) * open_.pivots;
    constexpr std::size_t small_front = 12;
    if (rows_.size() > small_front && 8 * zeros_ > rows_.size() * open_.pivots) {
      rows_.resize(rows_before);
      return false;
    }
    adopt(position);
    return true;
  }

  void include(StateIndex position) {
    if (std::exchange(in_front_[position], open_.first) != open_.first) rows_.push_back(position);
  }

  bool waits_for(StateIndex front, StateIndex position) const {
    return fronts_[front].boundary.front() == position;
  }

  void gather(StateIndex position) {
    graph_.for_each_neighbour(position, [&](StateIndex other) {
      if (other > position) include(other);
    });
    for (std::size_t i = waiting_.size(); i > 0 && waits_for(waiting_[i - 1], position); --i) {
      for (const StateIndex other : fronts_[waiting_[i - 1]].boundary) include(other);
    }
  }

  void adopt(StateIndex position) {
    ++open_.pivots;
    for (; !waiting_.empty() && waits_for(waiting_.back(), position); waiting_.pop_back()) {
      open_.children.push_back(waiting_.back());
    }
  }

  void close(StateIndex next) {
    std::erase_if(rows_, [&](StateIndex position) { return position < next; });
    std::ranges::sort(rows_);
    open_.boundary = rows_;
    if (!rows_.empty()) waiting_.push_back(static_cast<StateIndex>(fronts_.size()));
    fronts_.push_back(std::move(open_));
  }

  const Graph& graph_;
  std::vector<Front> fronts_;
  /// The closed fronts that have no parent yet.
  std::vector<StateIndex> waiting_;
  Front open_;
  std::vector<StateIndex> rows_;
  std::size_t zeros_ = 0;
  /// For each state, the first pivot of the latest front that held it.
  std::vector<StateIndex> in_front_;
};

}  // namespace

double Ordering::bytes_needed(std::size_t bytes_for_a_rate, std::size_t bytes_for_an_entry) const {
  // Fronts hold some zeros, and the largest is held beside the update matrices that still wait.
  constexpr double bytes_for_a_state = 120;
  return 1.3 * entries * static_cast<double>(std::max(bytes_for_a_rate, bytes_for_an_entry)) +
         3 * largest_front * largest_front * static_cast<double>(bytes_for_a_rate) +
         bytes_for_a_state * static_cast<double>(states.size());
}

Ordering sparse_ordering(const SparseGenerator& generator) {
  using Index = SuiteSparse_long;
  std::vector<Index> starts{0};
  std::vector<Index> targets;
  targets.reserve(generator.transitions() + 1);  // AMD takes no null pointer, even for no entries
  for (std::size_t state = 0; state < generator.states(); ++state) {
    targets.insert(targets.end(), generator.targets(state).begin(), generator.targets(state).end());
    starts.push_back(static_cast<Index>(targets.size()));
  }
  std::vector<Index> order(generator.states());
  std::array<double, AMD_INFO> info{};
  if (amd_l_order(static_cast<Index>(order.size()), starts.data(), targets.data(), order.data(),
                  nullptr, info.data()) != AMD_OK) {
    throw std::bad_alloc();
  }
  return {.states = {order.begin(), order.end()},
          .entries = info[AMD_LNZ],
          .multiplications = info[AMD_NMULTSUBS_LU],
          .largest_front = info[AMD_DMAX]};
}

double bytes_to_order(double states, double transitions) {
  return (12 * states + 3.4 * transitions) * sizeof(SuiteSparse_long);
}

Ordering dense_ordering(std::size_t states) {
  const auto size = static_cast<double>(states);
  Ordering ordering{std::vector<StateIndex>(states), 0, size * size * size / 3, size};
  std::iota(ordering.states.begin(), ordering.states.end(), 0);
  return ordering;
}

std::size_t Front::row_of(StateIndex position) const {
  if (position - first < pivots) return position - first;
  return pivots +
         static_cast<std::size_t>(std::ranges::lower_bound(boundary, position) - boundary.begin());
}

FrontTree grow_fronts(const SparseGenerator& generator, const SparseGenerator& inflows,
                      const Ordering& ordering) {
  FrontTree tree{.state_at = ordering.states, .position_of = inverse_of(ordering.states)};
  const Graph graph{generator, inflows, tree};
  const std::vector<StateIndex> places = postorder(elimination_tree(graph));
  for (StateIndex& position : tree.position_of) position = places[position];
  tree.state_at = inverse_of(tree.position_of);
  tree.fronts = FrontGrower(graph).grow();
  return tree;
}

FrontTree single_front(std::size_t states) {
  const std::vector<StateIndex> natural = dense_ordering(states).states;
  return {natural, natural, {Front{.pivots = static_cast<StateIndex>(states)}}};
}

}  // namespace sojourn
