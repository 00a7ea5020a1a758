#include "generators/counted_chain.hpp"

#include <algorithm>
#include <bit>
#include <memory>
#include <ranges>
#include <stdexcept>

#include "engine/parallel.hpp"
#include "generators/reach.hpp"

namespace sojourn {
namespace {

constexpr StateIndex vacant = max_states;

}  // namespace

NumberedChain::NumberedChain(CountedChain chain, const SolveOptions& options)
    : chain_(std::move(chain)) {
  double tuples = 1;
  for (const CountedChain::Variable& variable : chain_.variables) tuples *= variable.most + 1.0;
  if (tuples >= 0x1p64) throw OutOfReach(Outcome::out_of_memory, "the chain has too many counts");

  keys_.push_back(key_of(chain_.start));
  index_keys(1024);
  // The moves of a wave of states are listed in parallel, while the table stands still.
  constexpr std::size_t block = 512;
  constexpr std::size_t most_in_a_wave = 128 * block;
  for (std::size_t done = 0; done < keys_.size();) {
    options.check_time();
    const std::size_t wave = std::min(most_in_a_wave, keys_.size() - done);
    std::vector<std::vector<Key>> found(block_count(wave, block));
    for_each_block(wave, block, [&](std::size_t begin, std::size_t end) {
      found[begin / block] = new_keys_from(done + begin, done + end);
    });
    for (const Key key : found | std::views::join) admit(key, options);
    done += wave;
  }
  std::ranges::sort(keys_);
  index_keys(slots_.size());
}

std::vector<NumberedChain::Key> NumberedChain::new_keys_from(std::size_t begin,
                                                             std::size_t end) const {
  std::vector<Key> found;
  const CountedChain::Move reach = [&](const CountedChain::State& next, double rate) {
    if (!(rate > 0)) return;
    const Key key = key_of(next);
    if (slots_[slot_of(key)] == vacant) found.push_back(key);
  };
  for (std::size_t number = begin; number < end; ++number) chain_.list_moves(state(number), reach);
  return found;
}

void NumberedChain::admit(Key key, const SolveOptions& options) {
  StateIndex& slot = slots_[slot_of(key)];
  if (slot != vacant) return;
  slot = static_cast<StateIndex>(keys_.size());
  keys_.push_back(key);
  if (2 * keys_.size() < slots_.size()) return;
  const auto room = static_cast<double>(2 * keys_.size());
  constexpr double bytes_for_a_state = sizeof(Key) + 2 * sizeof(StateIndex);
  check_reach("finding the states", {room, room * bytes_for_a_state}, options);
  index_keys(2 * slots_.size());
}

NumberedChain::Key NumberedChain::key_of(const CountedChain::State& state) const {
  Key key = 0;
  for (std::size_t v = 0; v < state.size(); ++v) {
    const CountedChain::Variable& variable = chain_.variables[v];
    if (state[v] > variable.most) throw std::out_of_range(variable.name + " passed its limit");
    key = key * (variable.most + Key{1}) + state[v];
  }
  return key;
}

CountedChain::State NumberedChain::state_with(Key key) const {
  CountedChain::State state(chain_.variables.size());
  for (std::size_t v = state.size(); v-- > 0;) {
    const Key base = chain_.variables[v].most + Key{1};
    // Some processors divide in 32 bits three times as fast.
    const bool is_short = (key | base) >> 32U == 0;
    const Key rest =
        is_short ? static_cast<std::uint32_t>(key) / static_cast<std::uint32_t>(base) : key / base;
    state[v] = static_cast<std::uint32_t>(key - rest * base);
    key = rest;
  }
  return state;
}

std::size_t NumberedChain::slot_of(Key key) const {
  // Fibonacci hashing of runs of keys, so that neighbouring states share a cache line.
  constexpr Key run = 4;
  const std::size_t mask = slots_.size() - 1;
  std::size_t slot =
      ((key / run * 0x9E3779B97F4A7C15U >> std::countl_zero(mask)) + key % run) & mask;
  while (slots_[slot] != vacant && keys_[slots_[slot]] != key) slot = (slot + 1) & mask;
  return slot;
}

void NumberedChain::index_keys(std::size_t room) {
  slots_.assign(room, vacant);
  for (StateIndex number = 0; number < keys_.size(); ++number) {
    slots_[slot_of(keys_[number])] = number;
  }
}

std::optional<StateIndex> NumberedChain::number_of(const CountedChain::State& state) const {
  const StateIndex number = slots_[slot_of(key_of(state))];
  return number == vacant ? std::nullopt : std::optional(number);
}

void NumberedChain::list_transitions(StateIndex number, std::vector<Transition>& out) const {
  chain_.list_moves(state(number), [&](const CountedChain::State& next, double rate) {
    if (rate > 0) out.push_back({slots_[slot_of(key_of(next))], rate});
  });
}

std::vector<double> NumberedChain::tabulate(const CountedChain::Function& function) const {
  std::vector<double> values(states());
  for_each_block(states(), light_block, [&](std::size_t begin, std::size_t end) {
    for (std::size_t number = begin; number < end; ++number) {
      values[number] = function(state(number));
    }
  });
  return values;
}

DescribedChain describe(CountedChain chain, const SolveOptions& options) {
  const auto numbered = std::make_shared<const NumberedChain>(std::move(chain), options);
  const CountedChain& counted = numbered->chain();
  DescribedChain described{
      .states = numbered->states(),
      .transitions = std::bind_front(&NumberedChain::list_transitions, numbered),
      .initial = numbered->number_of(counted.start).value_or(0)};
  for (const auto& [name, earned_in] : counted.measures) {
    described.rewards.push_back({name, [numbered, reward = earned_in](StateIndex number) {
                                   return reward(numbered->state(number));
                                 }});
  }
  for (std::size_t v = 0; v < counted.variables.size(); ++v) {
    described.variables.push_back({counted.variables[v].name, [numbered, v](StateIndex number) {
                                     return numbered->state(number)[v];
                                   }});
  }
  return described;
}

}  // namespace sojourn
