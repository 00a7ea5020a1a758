#include "generators/rt_nrt/call_source.hpp"

#include <map>

#include "engine/core/precision.hpp"

namespace sojourn::rt_nrt {

CallSource::CallSource(const CallClass& calls, std::uint32_t rt_channels) {
  if (calls.overflow() != nullptr) {
    add_small_cells(calls);
  } else {
    add_phases(std::get<traffic::Arrivals>(calls.arrivals), rt_channels / calls.channels);
  }
}

std::pair<double, double> CallSource::count_phases(const CallClass& calls,
                                                   std::uint32_t rt_channels) {
  if (const Overflow* overflow = calls.overflow()) {
    const std::uint32_t room = calls.room_in_a_small_cell();
    double phases = 1;
    for (std::uint32_t i = 1; i <= room; ++i)
      phases *= 1 + overflow->cells / static_cast<double>(i);
    return {phases, 2 * std::min(room + 1, overflow->cells)};
  }
  const CallSource source(calls, rt_channels);
  std::size_t moves = 0;
  for (const std::vector<Move>& row : source.moves_) moves = std::max(moves, row.size());
  return {static_cast<double>(source.phases()),
          static_cast<double>(moves + source.largest_batch(rt_channels))};
}

void CallSource::add_small_cells(const CallClass& calls) {
  // How many small cells hold 0, 1, ... calls. Phases are numbered as they are found.
  using Census = std::vector<std::uint32_t>;
  const Overflow& overflow = *calls.overflow();
  const std::size_t room = calls.room_in_a_small_cell();
  std::map<Census, StateIndex> numbers;
  std::vector<const Census*> found;
  const auto number_of = [&](const Census& census) {
    const auto [place, is_new] = numbers.try_emplace(census, found.size());
    if (is_new) found.push_back(&place->first);
    return place->second;
  };
  Census idle(room + 1);
  idle[0] = overflow.cells;
  number_of(idle);

  lattice_.dimensions = room;
  while (moves_.size() < found.size()) {
    const Census& census = *found[moves_.size()];
    lattice_.coordinates.insert(lattice_.coordinates.end(), census.begin() + 1, census.end());
    std::vector<Move>& moves = moves_.emplace_back();
    const auto add = [&](std::size_t from, std::size_t to, double rate_of_a_cell) {
      Census next = census;
      --next[from];
      ++next[to];
      moves.push_back({number_of(next), census[from] * rate_of_a_cell, from == to});
    };
    for (std::size_t held = 0; held <= room; ++held) {
      if (census[held] == 0) continue;
      add(held, std::min(held + 1, room), overflow.rate);
      if (held > 0) add(held, held - 1, static_cast<double>(held) / calls.mean_holding);
    }
  }
}

void CallSource::add_phases(const traffic::Arrivals& arrivals, std::uint32_t most_calls) {
  const traffic::BatchMap map = traffic::batch_map_of(arrivals);
  lattice_.dimensions = map.phases() > 1 ? 1 : 0;
  for (StateIndex phase = 0; phase < map.phases(); ++phase) {
    if (map.phases() > 1) lattice_.coordinates.push_back(phase);
    std::vector<Move>& moves = moves_.emplace_back();
    for (StateIndex target = 0; target < map.phases(); ++target) {
      if (map.d0[phase][target] > 0) moves.push_back({target, map.d0[phase][target], false});
      if (map.d1[phase][target] > 0) moves.push_back({target, map.d1[phase][target], true});
    }
  }
  if (!map.has_batches()) return;
  // The bounds allow each rate only a few roundings, so the powers need more digits.
  const Quad scv = std::get<traffic::GeArrivals>(arrivals).scv;
  last_ = static_cast<double>(2 / (scv + 1));
  exceeds_.clear();
  for (Quad probability = 1; exceeds_.size() <= most_calls; probability *= (scv - 1) / (scv + 1)) {
    exceeds_.push_back(static_cast<double>(probability));
  }
}

double CallSource::batch_rate(std::size_t phase) const {
  long double rate = 0;
  for (const Move& move : moves_[phase]) rate += move.brings_calls ? move.rate : 0;
  return static_cast<double>(rate);
}

}  // namespace sojourn::rt_nrt
