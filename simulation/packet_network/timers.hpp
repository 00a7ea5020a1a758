// The next event of each of a fixed number of parts, in a tree whose root holds the earliest.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

namespace sojourn::simulation {

class Timers {
 public:
  static constexpr double off = std::numeric_limits<double>::infinity();

  explicit Timers(std::size_t count) : leaves_(std::bit_ceil(count)), nodes_(2 * leaves_) {}

  /// Of timers with the same time, the one with the lowest number.
  std::size_t next() const { return nodes_[1].timer; }
  double next_time() const { return std::bit_cast<double>(nodes_[1].time); }

  /// The time must not be negative.
  void set(std::size_t timer, double time) {
    Entry winner{std::bit_cast<std::uint64_t>(time), timer};
    for (std::size_t node = leaves_ + timer; node > 1; node /= 2) {
      nodes_[node] = winner;
      const Entry& rival = nodes_[node ^ 1U];
      // A mask, for no processor could predict this branch.
      const auto loses = -static_cast<std::uint64_t>(rival.time < winner.time + node % 2);
      winner.time ^= (winner.time ^ rival.time) & loses;
      winner.timer ^= (winner.timer ^ rival.timer) & loses;
    }
    nodes_[1] = winner;
  }

  /// By no more than `next_time`.
  void move_earlier(double shift) {
    for (Entry& entry : nodes_) {
      entry.time = std::bit_cast<std::uint64_t>(std::bit_cast<double>(entry.time) - shift);
    }
  }

 private:
  struct Entry {
    /// Doubles that are not negative have the order of their bits.
    std::uint64_t time = std::bit_cast<std::uint64_t>(off);
    std::uint64_t timer = 0;
  };

  std::size_t leaves_;
  std::vector<Entry> nodes_;
};

}  // namespace sojourn::simulation
