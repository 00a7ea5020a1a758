#include "engine/analysis/transient/absorbing_chain.hpp"

#include <utility>

#include "engine/chain/graph_search.hpp"

namespace sojourn::transient {

AbsorbingChain::AbsorbingChain(const SparseGenerator& whole,
                               std::span<const StateWeight> whole_start,
                               std::span<const StateIndex> targets)
    : start(whole_start.begin(), whole_start.end()) {
  std::vector<bool> is_target(whole.states());
  for (const StateIndex target : targets) is_target[target] = true;
  const std::vector<bool> reached = search_from(whole, states_of(whole_start), is_target).reached;
  const std::vector<bool> leads_there = search_from(whole.transposed(), targets).reached;

  std::vector<StateIndex> on_the_way;
  std::vector<StateIndex> new_index(whole.states());
  for (StateIndex state = 0; state < whole.states(); ++state) {
    if (!reached[state]) continue;
    can_arrive = can_arrive || is_target[state];
    can_be_lost = can_be_lost || !leads_there[state];
    if (is_target[state] || !leads_there[state]) continue;
    new_index[state] = static_cast<StateIndex>(on_the_way.size());
    on_the_way.push_back(state);
  }
  const auto first_end = static_cast<StateIndex>(on_the_way.size());
  for (StateIndex state = 0; state < whole.states(); ++state) {
    if (is_target[state]) new_index[state] = first_end;
    if (!leads_there[state]) new_index[state] = first_end + 1;
  }
  generator = whole.renumbered(on_the_way, new_index, on_the_way.size() + 2);
  for (const StateIndex state : on_the_way) merged_rates += whole.targets(state).size();
  merged_rates -= generator.transitions();
  for (StateWeight& entry : start) entry.state = new_index[entry.state];
}

DistributionRequest state_and_complement(std::vector<StateWeight> start, std::size_t states,
                                         StateIndex state) {
  DistributionRequest request{std::move(start),
                              {{std::vector(states, 0.0)}, {std::vector(states, 1.0)}}};
  std::swap(request.rewards[0].values[state], request.rewards[1].values[state]);
  return request;
}

}  // namespace sojourn::transient
