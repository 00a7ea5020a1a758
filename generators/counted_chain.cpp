#include "generators/counted_chain.hpp"

#include <algorithm>
#include <bit>
#include <memory>
#include <ranges>
#include <stdexcept>

#include "engine/analysis/cost.hpp"
#include "engine/core/ask_owners.hpp"
#include "engine/core/parallel.hpp"

namespace sojourn {
namespace {

constexpr StateIndex vacant = max_states;

}  // namespace

NumberedChain::NumberedChain(CountedChain chain, const SolveOptions& options,
                             const Communicator& communicator)
    : chain_(std::move(chain)), communicator_(&communicator) {
  double tuples = 1;
  CountedChain::State last;
  for (const CountedChain::Variable& variable : chain_.variables) {
    tuples *= variable.most + 1.0;
    last.push_back(variable.most);
  }
  if (tuples >= 0x1p64) throw LimitError(Outcome::out_of_memory, "the chain has too many counts");
  // The queues' counts are the leading digits, so equal ranges of keys hold about as many states.
  keys_of_a_rank_ = key_of(last) / communicator.size() + 1;
  first_key_ = communicator.rank() * keys_of_a_rank_;
  explore(options);
  number_states();
}

void NumberedChain::explore(const SolveOptions& options) {
  if (const Key start = key_of(chain_.start); is_own(start)) keys_.push_back(start);
  index_keys(1024);
  // The moves of a wave of states are listed in parallel, while the table stands still.
  constexpr std::size_t block = 512;
  constexpr std::size_t most_in_a_wave = 128 * block;
  for (std::size_t done = 0; communicator_->any(done < keys_.size());) {
    std::vector<std::vector<Key>> crossing(communicator_->size());
    communicator_->locally([&] {
      options.check_time();
      const std::size_t wave = std::min(most_in_a_wave, keys_.size() - done);
      std::vector<std::vector<Key>> found(block_count(wave, block));
      for_each_block(wave, block, [&](std::size_t begin, std::size_t end) {
        found[begin / block] = new_keys_from(done + begin, done + end);
      });
      for (const Key key : found | std::views::join) {
        if (admit(key, options) && !is_own(key)) crossing[owner_of(key)].push_back(key);
      }
      done += wave;
    });
    crossing = communicator_->exchange(std::move(crossing));
    communicator_->locally([&] {
      for (const Key key : crossing | std::views::join) admit(key, options);
    });
  }
}

void NumberedChain::number_states() {
  std::ranges::sort(keys_);
  index_keys(slots_.size());
  first_own_ =
      static_cast<std::size_t>(std::ranges::lower_bound(keys_, first_key_) - keys_.begin());
  std::vector<Key> ghosts;
  std::ranges::copy_if(keys_, std::back_inserter(ghosts), [&](Key key) { return !is_own(key); });
  own_states_ = keys_.size() - ghosts.size();
  partition_ = communicator_->partition_of(own_states_);
  first_number_ = partition_.begin(communicator_->rank());
  check_state_count(states());
  ghost_numbers_ = ask_owners<StateIndex>(
      *communicator_, ghosts, [&](Key key) { return owner_of(key); },
      [&](Key key) { return number_at(slots_[slot_of(key)]); });
}

StateIndex NumberedChain::number_at(std::size_t position) const {
  if (position < first_own_) return ghost_numbers_[position];
  const std::size_t own = position - first_own_;
  return own < own_states_ ? static_cast<StateIndex>(first_number_ + own)
                           : ghost_numbers_[position - own_states_];
}

std::vector<NumberedChain::Key> NumberedChain::new_keys_from(std::size_t begin,
                                                             std::size_t end) const {
  std::vector<Key> found;
  const CountedChain::Move reach = [&](const CountedChain::State& next, double rate) {
    if (!(rate > 0)) return;
    const Key key = key_of(next);
    if (slots_[slot_of(key)] == vacant) found.push_back(key);
  };
  for (const Key key : std::span(keys_).subspan(begin, end - begin)) {
    if (is_own(key)) chain_.list_moves(state_with(key), reach);
  }
  return found;
}

bool NumberedChain::admit(Key key, const SolveOptions& options) {
  StateIndex& slot = slots_[slot_of(key)];
  if (slot != vacant) return false;
  slot = static_cast<StateIndex>(keys_.size());
  keys_.push_back(key);
  if (2 * keys_.size() < slots_.size()) return true;
  const auto room = static_cast<double>(2 * keys_.size());
  constexpr double bytes_for_a_state = sizeof(Key) + 2 * sizeof(StateIndex);
  check_cost("finding the states", {room, room * bytes_for_a_state}, options);
  index_keys(2 * slots_.size());
  return true;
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
  const StateIndex position = slots_[slot_of(key_of(state))];
  return position == vacant ? std::nullopt : std::optional(number_at(position));
}

void NumberedChain::list_transitions(StateIndex number, std::vector<Transition>& out) const {
  chain_.list_moves(state(number - first_number_),
                    [&](const CountedChain::State& next, double rate) {
                      if (rate > 0) out.push_back({number_at(slots_[slot_of(key_of(next))]), rate});
                    });
}

std::vector<double> NumberedChain::tabulate(const CountedChain::Function& function) const {
  std::vector<double> values(own_states_);
  for_each_block(own_states_, light_block, [&](std::size_t begin, std::size_t end) {
    for (std::size_t own = begin; own < end; ++own) values[own] = function(state(own));
  });
  return values;
}

std::vector<double> NumberedChain::look_up(
    std::span<const double> values, std::size_t count,
    const std::function<CountedChain::State(std::size_t)>& state_at, double otherwise) const {
  std::vector<Key> wanted;
  communicator_->locally([&] {
    wanted.resize(count);
    for_each_block(count, light_block, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) wanted[i] = key_of(state_at(i));
    });
  });
  return ask_owners<double>(
      *communicator_, wanted, [&](Key key) { return owner_of(key); },
      [&](Key key) {
        const StateIndex position = slots_[slot_of(key)];
        return position == vacant ? otherwise : values[position - first_own_];
      });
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
