#include "engine/io/reward_builder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <tuple>

#include "engine/core/rounding.hpp"
#include "engine/io/kept_states.hpp"

namespace sojourn::io {
namespace {

double rate_between(const Chain& chain, StateIndex from, StateIndex to) {
  const std::size_t own = from - chain.generator.first();
  return from == to ? chain.self_loop(own) : chain.generator.row(own).rate_to(to);
}

std::span<const ParallelTransition> parallel_to(const Entry& pair, const Chain& chain) {
  const auto found =
      std::ranges::equal_range(chain.parallel_transitions, std::pair(pair.row, pair.column), {},
                               [](const ParallelTransition& t) { return std::pair(t.from, t.to); });
  return {found.begin(), found.end()};
}

/// Credits the `lines` that a file gives to one pair of states.
void credit_pair(const TextFile& file, const Chain& chain, std::span<const Entry> lines,
                 RewardStructure& structure) {
  const auto fail = [&](const Entry& line, std::string_view fault) {
    file.fail_at(line.line, fmt::format("the transition from state {} to state {} {}", line.row,
                                        line.column, fault));
  };
  const auto earn = [&](const Entry& line, double rate) {
    const std::size_t own = line.row - chain.generator.first();
    credit(structure.reward, own, rate * line.value, 2 * roundings_in_a_rate);
    if (!std::isfinite(structure.reward.values[own]))
      fail(line, "earns more than a double can hold");
  };
  const Entry& first = lines.front();
  const std::span<const ParallelTransition> parallel = parallel_to(first, chain);
  // PRISM writes the rewards in the order of the transitions, but leaves out those that are 0.
  if (lines.size() == parallel.size()) {
    for (std::size_t k = 0; k < lines.size(); ++k) earn(lines[k], parallel[k].rate);
    return;
  }
  const auto other =
      std::ranges::find_if(lines, [&](const Entry& line) { return line.value != first.value; });
  const bool are_alike = other == lines.end();
  if (are_alike && first.value == 0) return;
  if (!parallel.empty() && (!are_alike || (chain.has_actions && lines.size() < parallel.size()))) {
    fail(first,
         fmt::format("has {} actions in the chain but {} line{} here, so it is unclear which "
                     "earns what; give each action a line, in the chain's order, with 0 for "
                     "those that earn nothing",
                     parallel.size(), lines.size(), lines.size() == 1 ? "" : "s"));
  }
  if (!are_alike) fail(*other, "already has another reward");
  const double rate = rate_between(chain, first.row, first.column);
  if (rate == 0) fail(first, "has a reward, but is not in the chain");
  structure.has_shared_lines |= lines.size() < parallel.size();
  earn(first, rate);
}

void credit_transitions(const TextFile& file, const Chain& chain, std::span<const Entry> pairs,
                        RewardStructure& structure) {
  for (auto begin = pairs.begin(); begin != pairs.end();) {
    const auto end = std::find_if(begin, pairs.end(), [&](const Entry& pair) {
      return pair.row != begin->row || pair.column != begin->column;
    });
    credit_pair(file, chain, {begin, end}, structure);
    begin = end;
  }
}

}  // namespace

void credit(Reward& reward, std::size_t state, double amount, double roundings) {
  if (amount == 0) return;
  reward.uncertainties.resize(reward.values.size());
  // The reward's own allowance is relative to the sum, which says nothing if the sum cancels.
  double& value = reward.values[state];
  reward.uncertainties[state] += rounding_error(roundings + 1) * std::abs(amount) +
                                 rounding_error(roundings_in_a_rate + 1) * std::abs(value);
  value += amount;
}

std::size_t read_reward_lines(TextFile& file, const Chain& chain, RewardStructure& structure) {
  const std::size_t arrays = structure.of_transitions ? 2 : 1;
  const double bytes =
      chain.bytes() + static_cast<double>(arrays * chain.own_states() * sizeof(double));
  file.check_memory(bytes);
  structure.reward.values.resize(chain.own_states());
  const KeptStates kept = KeptStates::of(chain);
  const auto parse = [states = chain.states(), has_targets = structure.of_transitions](
                         Fields& line, std::vector<Entry>& out) {
    out.push_back(
        {line.state(states), has_targets ? line.state(states) : 0, line.number("a reward")});
    line.expect_end();
  };
  std::vector<bool> given(kept.count);
  std::vector<Entry> pairs;
  std::size_t lines = 0;
  file.parse_entries(parse, [&](std::span<const Entry> entries) {
    for (const Entry& entry : entries) {
      if (!kept.holds(entry.row)) continue;
      const std::size_t own = entry.row - kept.first;
      if (structure.of_transitions) {
        pairs.push_back(entry);
      } else if (given[own]) {
        file.fail_at(entry.line, fmt::format("state {} already has a reward", entry.row));
      } else {
        given[own] = true;
        structure.reward.values[own] = entry.value;
      }
    }
    lines += entries.size();
    file.check_memory(bytes + static_cast<double>(std::span(pairs).size_bytes()));
  });
  std::ranges::sort(pairs, {}, [](const Entry& e) { return std::tuple(e.row, e.column, e.line); });
  credit_transitions(file, chain, pairs, structure);
  return lines;
}

}  // namespace sojourn::io
