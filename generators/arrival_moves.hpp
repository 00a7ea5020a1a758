// The one coding of an arrival process in a model's events.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/chain/event_model.hpp"
#include "models/traffic/arrivals.hpp"

namespace sojourn {

/// The moves of a batch Markovian arrival process that have a positive rate, by phase.
class ArrivalMoves {
 public:
  explicit ArrivalMoves(const traffic::BatchMap& map)
      : moves_(map.phases()), last_(map.last), more_(map.more) {
    for (std::uint32_t from = 0; from < map.phases(); ++from) {
      for (std::uint32_t to = 0; to < map.phases(); ++to) {
        if (to != from && map.d0[from][to] > 0)
          moves_[from].push_back({to, false, map.d0[from][to]});
        if (map.d1[from][to] > 0) moves_[from].push_back({to, true, map.d1[from][to]});
      }
    }
  }

  /// Sets `phase` to each that may follow it, and calls `use(rate, brings_batch)`.
  template <class Use>
  void for_each_move(std::uint32_t& phase, const Use& use) const {
    const std::uint32_t from = phase;
    for (const Move& move : moves_[from]) {
      phase = move.phase;
      use(move.rate, move.brings_batch);
    }
    phase = from;
  }

  /// Also adds each size of a batch to `count`, which stops at `most`, and calls `use` for each.
  template <class Use>
  void for_each_move(std::uint32_t& phase, std::uint32_t& count, std::size_t most,
                     const Use& use) const {
    const std::uint32_t before = count;
    for_each_move(phase, [&](double rate, bool brings_batch) {
      if (!brings_batch) return use(rate, false);
      while (rate > 0) {
        if (count < most) ++count;
        use(count == most ? rate : rate * last_, true);
        rate *= count == most ? 0 : more_;
      }
      count = before;
    });
  }

  /// The event of arrivals at a queue with `most` places, which loses the packets that find it
  /// full.
  EventModel::Event event(std::string action, std::size_t phase, std::size_t count,
                          std::size_t most, std::vector<EventModel::Condition> guard = {}) const {
    const auto update = [self = *this, most](EventModel::State& values,
                                             const EventModel::Move& move) {
      self.for_each_move(values[0], values[1], most,
                         [&](double rate, bool) { move(values, rate); });
    };
    return {std::move(action), std::move(guard), {phase, count}, {}, update};
  }

 private:
  struct Move {
    std::uint32_t phase;
    bool brings_batch;
    double rate;
  };

  std::vector<std::vector<Move>> moves_;
  double last_;
  double more_;
};

}  // namespace sojourn
