#include "engine/chain/state_space.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <bit>
#include <ranges>

#include "engine/core/ask_owners.hpp"
#include "engine/core/parallel.hpp"

namespace sojourn {
namespace {

constexpr StateIndex vacant = max_states;

[[noreturn]] void refuse_move(const EventModel::State& state) {
  throw InputError(fmt::format(
      "an event leads from the state ({}) to one outside the model's ranges or constraints",
      fmt::join(state, ", ")));
}

}  // namespace

StateSpace::StateSpace(EventModel model, const Context& context)
    : model_(std::move(model)),
      domain_(model_),
      // The slow variables are the leading digits, so equal ranges of keys hold about as many
      // states.
      key_ranges_(Partition::even(domain_.size(), context.communicator().size())),
      layout_(key_ranges_, context.communicator()) {
  if (model_.start.size() != model_.variables.size() ||
      domain_.key_of(model_.start) == Domain::outside) {
    throw InputError(
        "the model's start must give each variable a value within its range and the constraints");
  }
  if (!model_.fills_domain) {
    communicator().together("a search for states", [&] {
      search(context);
      number_states();
    });
  }
  check_state_count(states());
}

template <class Use>
void StateSpace::for_each_successor(Key key, const Use& use) const {
  State state(model_.variables.size());
  domain_.find_point(key, state);
  if (!domain_.is_box()) {
    return model_.for_each_move(state, [&](const State& next, double rate) {
      const Key next_key = domain_.key_of(next);
      if (next_key == Domain::outside) refuse_move(state);
      use(next_key, rate);
    });
  }
  model_.for_each_outcome(state,
                          [&](const EventModel::Event& event, const State& values, double rate) {
                            Key next_key = key;
                            for (std::size_t k = 0; k < event.writes.size(); ++k) {
                              const std::size_t v = event.writes[k];
                              if (values[k] > model_.variables[v].most) refuse_move(state);
                              next_key += (Key{values[k]} - state[v]) * domain_.stride_in_a_box(v);
                            }
                            use(next_key, rate);
                          });
}

void StateSpace::search(const Context& context) {
  if (const Key start = domain_.key_of(model_.start); is_own(start)) keys_.push_back(start);
  index_keys(1024);
  // The moves of a wave of states are listed in parallel, while the table stands still.
  constexpr std::size_t block = 512;
  constexpr std::size_t most_in_a_wave = 128 * block;
  for (std::size_t done = 0; communicator().any(done < keys_.size());) {
    std::vector<std::vector<Key>> crossing(communicator().size());
    communicator().locally([&] {
      context.check_time();
      const std::size_t wave = std::min(most_in_a_wave, keys_.size() - done);
      std::vector<std::vector<Key>> found(block_count(wave, block));
      for_each_block(wave, block, [&](std::size_t begin, std::size_t end) {
        found[begin / block] = new_keys_from(done + begin, done + end);
      });
      for (const Key key : found | std::views::join) {
        if (admit(key, context) && !is_own(key)) crossing[key_ranges_.owner_of(key)].push_back(key);
      }
      done += wave;
    });
    crossing = communicator().exchange(std::move(crossing));
    communicator().locally([&] {
      for (const Key key : crossing | std::views::join) admit(key, context);
    });
  }
}

std::vector<StateSpace::Key> StateSpace::new_keys_from(std::size_t begin, std::size_t end) const {
  std::vector<Key> found;
  for (const Key key : std::span(keys_).subspan(begin, end - begin)) {
    if (!is_own(key)) continue;
    for_each_successor(key, [&](Key next, double /*rate*/) {
      if (slots_[slot_of(next)] == vacant) found.push_back(next);
    });
  }
  return found;
}

bool StateSpace::admit(Key key, const Context& context) {
  StateIndex& slot = slots_[slot_of(key)];
  if (slot != vacant) return false;
  slot = static_cast<StateIndex>(keys_.size());
  keys_.push_back(key);
  if (2 * keys_.size() < slots_.size()) return true;
  const std::size_t room = 2 * keys_.size();
  check_state_count(room);
  context.check_memory(fmt::format("finding more than {} states", keys_.size()),
                       static_cast<double>(room * (sizeof(Key) + 2 * sizeof(StateIndex))));
  index_keys(2 * slots_.size());
  return true;
}

std::size_t StateSpace::slot_of(Key key) const {
  // Fibonacci hashing of runs of keys, so that neighbouring states share a cache line.
  constexpr Key run = 4;
  const std::size_t mask = slots_.size() - 1;
  std::size_t slot =
      ((key / run * 0x9E3779B97F4A7C15U >> std::countl_zero(mask)) + key % run) & mask;
  while (slots_[slot] != vacant && keys_[slots_[slot]] != key) slot = (slot + 1) & mask;
  return slot;
}

void StateSpace::index_keys(std::size_t room) {
  slots_.assign(room, vacant);
  for (StateIndex number = 0; number < keys_.size(); ++number) {
    slots_[slot_of(keys_[number])] = number;
  }
}

void StateSpace::number_states() {
  std::ranges::sort(keys_);
  index_keys(slots_.size());
  first_own_ =
      std::ranges::lower_bound(keys_, key_ranges_.begin(communicator().rank())) - keys_.begin();
  std::vector<Key> ghosts;
  std::ranges::copy_if(keys_, std::back_inserter(ghosts), [&](Key key) { return !is_own(key); });
  layout_ = {communicator().partition_of(keys_.size() - ghosts.size()), communicator()};
  ghost_numbers_ = ask_owners<StateIndex>(
      communicator(), ghosts, [&](Key key) { return key_ranges_.owner_of(key); },
      [&](Key key) { return number_with(key); });
}

StateIndex StateSpace::number_with(Key key) const {
  if (model_.fills_domain) return static_cast<StateIndex>(key);
  const std::size_t position = slots_[slot_of(key)];
  if (position == vacant) return vacant;
  if (position - first_own_ < own_states())
    return static_cast<StateIndex>(layout_.first + position - first_own_);
  return ghost_numbers_[position < first_own_ ? position : position - own_states()];
}

StateSpace::State StateSpace::state(std::size_t own) const {
  State state(model_.variables.size());
  domain_.find_point(own_key(own), state);
  return state;
}

std::optional<StateIndex> StateSpace::number_of(const State& state) const {
  const Key key = domain_.key_of(state);
  const StateIndex number = key == Domain::outside ? vacant : number_with(key);
  return number == vacant ? std::nullopt : std::optional(number);
}

void StateSpace::list_transitions(StateIndex number, std::vector<Transition>& out) const {
  for_each_successor(own_key(number - layout_.first), [&](Key next, double rate) {
    out.push_back({number_with(next), rate});
  });
}

SparseGenerator StateSpace::generator() const {
  return SparseGenerator::assemble(layout_, std::bind_front(&StateSpace::list_transitions, this));
}

std::vector<Reward> StateSpace::tabulate(std::span<const EventModel::Function> functions) const {
  std::vector<Reward> tables(functions.size());
  for (Reward& table : tables) table.values.resize(own_states());
  for_each_block(own_states(), light_block / 4, [&](std::size_t begin, std::size_t end) {
    State state(model_.variables.size());
    for (std::size_t own = begin; own < end; ++own) {
      domain_.find_point(own_key(own), state);
      for (std::size_t k = 0; k < tables.size(); ++k) tables[k].values[own] = functions[k](state);
    }
  });
  return tables;
}

std::vector<double> StateSpace::look_up(std::span<const double> values, std::size_t count,
                                        const std::function<State(std::size_t)>& state_at,
                                        double otherwise) const {
  std::vector<Key> wanted;
  communicator().locally([&] {
    wanted.resize(count);
    for_each_block(count, light_block, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) wanted[i] = domain_.key_of(state_at(i));
    });
  });
  return ask_owners<double>(
      communicator(), wanted,
      [&](Key key) { return key == Domain::outside ? 0 : key_ranges_.owner_of(key); },
      [&](Key key) {
        const StateIndex number = key == Domain::outside ? vacant : number_with(key);
        return number == vacant ? otherwise : values[number - layout_.first];
      });
}

Chain build_chain(EventModel model, const Context& context) {
  Chain chain{.space = std::make_shared<const StateSpace>(std::move(model), context),
              .has_own_start = true};
  const StateSpace& space = *chain.space;
  context.communicator().together("building a chain", [&] {
    // A sample of the rows forecasts their memory, so that a chain is refused before it is stored.
    constexpr std::size_t stride = 61;
    std::vector<Transition> row;
    std::size_t sampled = 0;
    context.communicator().locally([&] {
      for (std::size_t own = 0; own < space.own_states(); own += stride, row.clear()) {
        space.list_transitions(static_cast<StateIndex>(space.layout().first + own), row);
        sampled += row.size();
        if (own % (1024 * stride) == 0) context.check_time();
      }
    });
    const auto numbers =
        static_cast<double>((3 + space.model().rewards.size()) * space.own_states());
    context.communicator().check_memory(
        context, fmt::format("the chain of {} states", space.states()),
        SparseGenerator::bytes_needed(
            numbers, static_cast<double>(sampled * std::min(stride, space.own_states()))));
    chain.generator = space.generator();
    chain.start = {
        {context.communicator().min(space.number_of(space.model().start).value_or(vacant)), 1}};
    context.communicator().locally([&] {
      for (const auto& [name, value_in] : space.model().rewards) {
        chain.rewards.push_back({name, std::move(space.tabulate({&value_in, 1}).front()), true});
      }
    });
  });
  return chain;
}

}  // namespace sojourn
