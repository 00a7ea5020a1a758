#include "engine/io/reward_builder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <tuple>

#include "engine/rounding.hpp"

namespace sojourn::io {
namespace {

double rate_between(const StoredChain& chain, StateIndex from, StateIndex to) {
  const std::size_t own = from - chain.kept().first;
  return from == to ? chain.self_loop(own) : chain.row(own).rate_to(to);
}

std::size_t read_state_rewards(TextFile& file, const StoredChain& chain, Reward& reward) {
  const std::size_t states = chain.states();
  const KeptStates kept = chain.kept();
  std::vector<bool> given(kept.count);
  std::size_t lines = 0;
  const auto parse = [&](Fields& line, std::vector<Entry>& out) {
    out.push_back({line.state(states), 0, line.number("a reward")});
    line.expect_end();
  };
  file.parse_entries(parse, [&](std::span<const Entry> entries) {
    for (const Entry& entry : entries) {
      if (!kept.holds(entry.row)) continue;
      const std::size_t own = entry.row - kept.first;
      if (given[own]) {
        file.fail_at(entry.line, fmt::format("state {} already has a reward", entry.row));
      }
      given[own] = true;
      reward.values[own] = entry.value;
    }
    lines += entries.size();
  });
  return lines;
}

/// Fills in the pairs that leave the kept states, and returns the number of all.
std::size_t read_sorted_pairs(TextFile& file, const StoredChain& chain, double bytes_held,
                              std::vector<Entry>& pairs) {
  const std::size_t states = chain.states();
  const KeptStates kept = chain.kept();
  std::size_t lines = 0;
  const auto parse = [&](Fields& line, std::vector<Entry>& out) {
    out.push_back({line.state(states), line.state(states), line.number("a reward")});
    line.expect_end();
  };
  file.parse_entries(parse, [&](std::span<const Entry> entries) {
    std::ranges::copy_if(entries, std::back_inserter(pairs),
                         [&](const Entry& entry) { return kept.holds(entry.row); });
    lines += entries.size();
    file.check_memory(bytes_held + static_cast<double>(std::span(pairs).size_bytes()));
  });
  std::ranges::sort(pairs, {}, [](const Entry& e) { return std::tuple(e.row, e.column, e.line); });
  return lines;
}

void credit_transitions(const TextFile& file, const StoredChain& chain,
                        std::span<const Entry> pairs, Reward& reward) {
  const Entry* previous = nullptr;
  for (const Entry& pair : pairs) {
    const bool repeated =
        previous != nullptr && previous->row == pair.row && previous->column == pair.column;
    const auto fail = [&](std::string_view fault) {
      file.fail_at(pair.line, fmt::format("the transition from state {} to state {} {}", pair.row,
                                          pair.column, fault));
    };
    // Parallel transitions were added up, so they can only earn alike.
    if (repeated && previous->value != pair.value) fail("already has another reward");
    previous = &pair;
    if (repeated || pair.value == 0) continue;
    const double rate = rate_between(chain, pair.row, pair.column);
    if (rate == 0) fail("has a reward, but is not in the chain");
    const std::size_t own = pair.row - chain.kept().first;
    credit(reward, own, rate * pair.value, 2 * roundings_in_a_rate);
    if (!std::isfinite(reward.values[own])) fail("earns more than a double can hold");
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

std::size_t read_reward_lines(TextFile& file, const StoredChain& chain,
                              RewardStructure& structure) {
  const std::size_t arrays = structure.of_transitions ? 2 : 1;
  const double bytes =
      chain.bytes() + static_cast<double>(arrays * chain.own_states() * sizeof(double));
  file.check_memory(bytes);
  structure.reward.values.resize(chain.own_states());
  if (!structure.of_transitions) return read_state_rewards(file, chain, structure.reward);
  std::vector<Entry> pairs;
  const std::size_t lines = read_sorted_pairs(file, chain, bytes, pairs);
  credit_transitions(file, chain, pairs, structure.reward);
  return lines;
}

}  // namespace sojourn::io
