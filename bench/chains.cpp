#include "bench/chains.hpp"

#include <algorithm>
#include <array>

#include "engine/chain/state_space.hpp"

namespace sojourn::bench {
namespace {

using State = EventModel::State;

// Each machine has parts at work, parts that wait to be redone, and finished parts.
constexpr std::size_t machines = 4;
constexpr std::size_t at_work(std::size_t machine) { return 3 * machine; }
constexpr std::size_t rejected(std::size_t machine) { return 3 * machine + 1; }
constexpr std::size_t finished(std::size_t machine) { return 3 * machine + 2; }

void list_kanban_moves(StateIndex cards, const State& state, const EventModel::Move& move) {
  State next = state;
  const auto has_a_card = [&](std::size_t place) {
    const std::size_t machine = place / 3;
    return next[at_work(machine)] + next[rejected(machine)] + next[finished(machine)] <= cards;
  };
  const auto fire = [&](std::initializer_list<std::size_t> from,
                        std::initializer_list<std::size_t> to, double rate) {
    if (std::ranges::any_of(from, [&](std::size_t place) { return state[place] == 0; })) return;
    for (const std::size_t place : from) --next[place];
    for (const std::size_t place : to) ++next[place];
    if (std::ranges::all_of(to, has_a_card)) move(next, rate);
    for (const std::size_t place : from) ++next[place];
    for (const std::size_t place : to) --next[place];
  };
  constexpr std::array work_rates{1.2, 1.4, 1.3, 1.1};
  for (std::size_t m = 0; m < machines; ++m) {
    fire({at_work(m)}, {finished(m)}, 0.7 * work_rates.at(m));
    fire({at_work(m)}, {rejected(m)}, 0.3 * work_rates.at(m));
    fire({rejected(m)}, {at_work(m)}, 0.3);
  }
  fire({}, {at_work(0)}, 1);
  fire({finished(0)}, {at_work(1), at_work(2)}, 0.4);
  fire({finished(1), finished(2)}, {at_work(3)}, 0.5);
  fire({finished(3)}, {}, 0.9);
}

}  // namespace

SparseGenerator three_queues(StateIndex places) {
  const std::array strides{places * places, places, StateIndex{1}};
  const auto moves = [&](StateIndex state, std::vector<Transition>& out) {
    const auto count = [&](std::size_t queue) { return state / strides.at(queue) % places; };
    if (count(0) + 1 < places) out.push_back({state + strides[0], 0.9});
    for (std::size_t queue = 0; queue < 2; ++queue) {
      if (count(queue) > 0 && count(queue + 1) + 1 < places) {
        out.push_back({state - strides.at(queue) + strides.at(queue + 1), 1});
      }
    }
    if (count(2) > 0) out.push_back({state - 1, 1});
  };
  return SparseGenerator::assemble(std::size_t{places} * places * places, moves);
}

SparseGenerator kanban(StateIndex cards) {
  EventModel model;
  for (std::size_t place = 0; place < 3 * machines; ++place) model.add_variable("parts", cards);
  model.add_general_event("move", std::bind_front(list_kanban_moves, cards));
  return StateSpace(model, {}).generator();
}

}  // namespace sojourn::bench
