#pragma once

#include <vector>

#include "engine/chain/phase_process.hpp"
#include "models/rt_nrt/cell.hpp"

namespace sojourn::rt_nrt {

/// The phases by which one class's calls arrive, whether or not they fit.
class CallSource {
 public:
  struct Move {
    StateIndex target;
    double rate;
    bool brings_calls;
  };

  explicit CallSource(const CallClass& calls, std::uint32_t rt_channels);

  /// Without building them. The second figure is the most moves of one phase, each size of a batch
  /// counted apart.
  static std::pair<double, double> count_phases(const CallClass& calls, std::uint32_t rt_channels);

  std::size_t phases() const { return moves_.size(); }
  const std::vector<Move>& moves(std::size_t phase) const { return moves_[phase]; }

  /// The phase's number, or for overflow the numbers of small cells with 1, 2, ... calls.
  const Lattice& lattice() const { return lattice_; }

  /// The largest batch that can be told from a larger one if `room` calls fit.
  std::uint32_t largest_batch(std::uint32_t room) const {
    return std::min<std::uint32_t>(room, static_cast<std::uint32_t>(exceeds_.size() - 1));
  }
  double probability_of_admitting(std::uint32_t calls, std::uint32_t room) const {
    return exceeds_[calls - 1] * (calls == room ? 1 : last_);
  }

  /// The share of the arriving calls that are lost if `room` calls fit.
  double share_lost(std::uint32_t room) const { return exceeds_[largest_batch(room)]; }
  double batch_rate(std::size_t phase) const;

 private:
  void add_small_cells(const CallClass& calls);
  void add_phases(const traffic::Arrivals& arrivals, std::uint32_t most_calls);

  std::vector<std::vector<Move>> moves_;
  Lattice lattice_;
  /// The probability that a batch has more than 0, 1, ... calls, and that a call is its last.
  std::vector<double> exceeds_{1, 0};
  double last_ = 1;
};

}  // namespace sojourn::rt_nrt
