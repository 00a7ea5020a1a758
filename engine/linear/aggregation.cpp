#include "engine/linear/aggregation.hpp"

#include <numeric>

namespace sojourn {
namespace {

constexpr StateIndex none = max_states;

/// Adds up what one group sends to each other group.
class Outflows {
 public:
  Outflows(const SparseGenerator& chain, const Aggregates& aggregates, const Vector& masses)
      : chain_(chain), aggregates_(aggregates), masses_(masses) {}

  /// Lists them in no order, and returns the sum of each member's strongest single flow.
  double gather(std::size_t group) {
    flows_.clear();
    double strongest_flows = 0;
    for (const StateIndex state : aggregates_.members_of(group)) {
      const ChainRow row = chain_.row(state);
      strongest_flows += masses_[state] * std::ranges::max(row.rates);
      for (std::size_t k = 0; k < row.size(); ++k) {
        if (aggregates_.size() == masses_.size()) {
          flows_.push_back({aggregates_.group_of[row.targets[k]], masses_[state] * row.rates[k]});
          continue;
        }
        const StateIndex other = aggregates_.group_of[row.targets[k]];
        if (other != group) slot_for(other) += masses_[state] * row.rates[k];
      }
    }
    return strongest_flows;
  }

  std::vector<Transition>& flows() { return flows_; }

 private:
  /// A stale place is recognised by its target, so the table is never cleared.
  double& slot_for(StateIndex other) {
    if (2 * flows_.size() >= places_.size()) grow();
    for (std::size_t probe = other * std::size_t{0x9E3779B1} >> 12U;; ++probe) {
      Place& place = places_[probe & (places_.size() - 1)];
      const bool is_live =
          place.index < flows_.size() && flows_[place.index].target == place.target;
      if (!is_live) {
        place = {other, static_cast<StateIndex>(flows_.size())};
        flows_.push_back({other, 0});
      }
      if (place.target == other) return flows_[place.index].rate;
    }
  }

  void grow() {
    places_.assign(std::max<std::size_t>(256, 4 * places_.size()), {});
    for (const Transition& flow : std::exchange(flows_, {})) slot_for(flow.target) = flow.rate;
  }

  struct Place {
    StateIndex target = none;
    StateIndex index = 0;
  };

  const SparseGenerator& chain_;
  const Aggregates& aggregates_;
  const Vector& masses_;
  std::vector<Transition> flows_;
  std::vector<Place> places_;
};

/// Joins each of some groups to the free one among them that it feeds most, or else to a pair that
/// it feeds well. Numbers the unions from 0, and returns how many there are.
std::size_t pair_up(SparseOperator::Part groups, Outflows outflows, double least_strength,
                    std::vector<StateIndex>& union_of) {
  constexpr std::uint8_t most_in_a_union = 4;
  std::vector<std::uint8_t> union_sizes;
  for (std::size_t group = groups.begin; group < groups.end; ++group) {
    if (union_of[group] != none) continue;
    const double least_flow = least_strength * outflows.gather(group);
    Transition free{none, least_flow};
    Transition taken{none, least_flow};
    for (const Transition& flow : outflows.flows()) {
      if (!groups.holds(flow.target)) continue;
      const StateIndex home = union_of[flow.target];
      Transition& best = home == none ? free : taken;
      // Near ties go to the first, which keeps the groups of a regular chain regular.
      const double needed = best.target == none ? best.rate : 1.2 * best.rate;
      if (flow.rate >= needed && (home == none || union_sizes[home] < most_in_a_union)) best = flow;
    }
    if (free.target == none && taken.target != none) {
      ++union_sizes[union_of[group] = union_of[taken.target]];
      continue;
    }
    union_of[group] = static_cast<StateIndex>(union_sizes.size());
    union_sizes.push_back(1 + static_cast<std::uint8_t>(free.target != none));
    if (free.target != none) union_of[free.target] = union_of[group];
  }
  return union_sizes.size();
}

/// Renumbers the states' groups, and lists their members, one part of the states at a time.
void regroup(const SparseOperator& flows, const std::vector<StateIndex>& union_of,
             const std::vector<std::size_t>& unions, Aggregates& aggregates) {
  std::inclusive_scan(unions.begin(), unions.end(), aggregates.first_groups.begin() + 1);
  aggregates.member_starts.resize(aggregates.first_groups.back() + 1);
  aggregates.member_starts.back() = static_cast<StateIndex>(flows.states());
  for_each_task(flows.parts(), [&](std::size_t p) {
    const SparseOperator::Part part = flows.part(p);
    const auto first = static_cast<StateIndex>(aggregates.first_groups[p]);
    std::vector<StateIndex> places(unions[p]);
    for (std::size_t state = part.begin; state < part.end; ++state) {
      ++places[aggregates.group_of[state] = union_of[aggregates.group_of[state]]];
    }
    std::exclusive_scan(places.begin(), places.end(), places.begin(),
                        static_cast<StateIndex>(part.begin));
    std::ranges::copy(places, &aggregates.member_starts[first]);
    for (auto state = static_cast<StateIndex>(part.begin); state < part.end; ++state) {
      aggregates.members[places[aggregates.group_of[state]]++] = state;
      aggregates.group_of[state] += first;
    }
  });
}

}  // namespace

Aggregates aggregate(const SparseOperator& flows, const Vector& distribution) {
  Aggregates aggregates{.member_starts = std::vector<StateIndex>(flows.states() + 1)};
  std::iota(aggregates.member_starts.begin(), aggregates.member_starts.end(), 0);
  aggregates.group_of =
      aggregates.members = {aggregates.member_starts.begin(), aggregates.member_starts.end() - 1};
  aggregates.first_groups.push_back(0);
  for (std::size_t p = 0; p < flows.parts(); ++p) {
    aggregates.first_groups.push_back(flows.part(p).end);
  }
  double least_strength = 0.25;
  for (int pass = 0; pass < 3 && 5 * aggregates.size() > flows.states();
       ++pass, least_strength /= 2) {
    std::vector<StateIndex> union_of(aggregates.size(), none);
    std::vector<std::size_t> unions(flows.parts());
    for_each_task(flows.parts(), [&](std::size_t p) {
      unions[p] =
          pair_up({aggregates.first_groups[p], aggregates.first_groups[p + 1]},
                  Outflows(flows.chain(), aggregates, distribution), least_strength, union_of);
    });
    regroup(flows, union_of, unions, aggregates);
  }
  return aggregates;
}

SparseGenerator aggregated_chain(const SparseGenerator& chain, const Aggregates& aggregates,
                                 const Vector& shares) {
  constexpr std::size_t groups_in_a_block = 4096;
  struct Block {
    std::vector<StateIndex> targets;
    std::vector<double> rates;
  };
  std::vector<Block> blocks(block_count(aggregates.size(), groups_in_a_block));
  std::vector<std::size_t> starts(aggregates.size() + 1);
  for_each_block(aggregates.size(), groups_in_a_block, [&](std::size_t begin, std::size_t end) {
    Block& block = blocks[begin / groups_in_a_block];
    Outflows outflows(chain, aggregates, shares);
    for (std::size_t group = begin; group < end; ++group) {
      outflows.gather(group);
      std::ranges::sort(outflows.flows(), {}, &Transition::target);
      starts[group + 1] = outflows.flows().size();
      for (const auto& [target, rate] : outflows.flows()) {
        block.targets.push_back(target);
        // No rate may underflow or overflow, for the groups must stay an irreducible chain.
        block.rates.push_back(std::min(worse(1e-300, rate), 1e300));
      }
    }
  });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  Block whole;
  whole.targets.reserve(starts.back());
  whole.rates.reserve(starts.back());
  for (Block& block : blocks) {
    whole.targets.insert(whole.targets.end(), block.targets.begin(), block.targets.end());
    whole.rates.insert(whole.rates.end(), block.rates.begin(), block.rates.end());
    block = {};
  }
  return {std::move(starts), std::move(whole.targets), std::move(whole.rates)};
}

}  // namespace sojourn
