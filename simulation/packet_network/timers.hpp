// The next event of each of a fixed number of parts, in a tree whose root holds the earliest.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

namespace sojourn::simulation {

class Timers {
 public:
  static constexpr double off = std::numeric_limits<double>::infinity();

  explicit Timers(std::size_t count)
      : leaves_(std::bit_ceil(count)),
        times_(2 * leaves_, std::bit_cast<std::uint64_t>(off)),
        winners_(2 * leaves_) {}

  /// Returns the earliest timer, and of several with the same time the one with the lowest number.
  std::size_t next() const { return winners_[1]; }
  double next_time() const { return std::bit_cast<double>(times_[1]); }

  /// The time must not be negative.
  void set(std::size_t timer, double time) {
    std::uint64_t* const times = times_.data();
    std::uint32_t* const winners = winners_.data();
    auto earliest = std::bit_cast<std::uint64_t>(time);
    auto winner = static_cast<std::uint32_t>(timer);
    for (std::size_t node = leaves_ + timer; node > 1; node /= 2) {
      times[node] = earliest;
      winners[node] = winner;
      const std::uint64_t rival = times[node ^ 1U];
      // A mask, for no processor could predict this branch.
      const auto loses = -static_cast<std::uint32_t>(rival < earliest + node % 2);
      winner ^= (winner ^ winners[node ^ 1U]) & loses;
      earliest = std::min(earliest, rival);
    }
    times[1] = earliest;
    winners[1] = winner;
  }

  /// The shift must not exceed `next_time`.
  void move_earlier(double shift) {
    for (std::uint64_t& time : times_) {
      time = std::bit_cast<std::uint64_t>(std::bit_cast<double>(time) - shift);
    }
  }

 private:
  std::size_t leaves_;
  /// Doubles that are not negative have the order of their bits.
  std::vector<std::uint64_t> times_;
  std::vector<std::uint32_t> winners_;
};

}  // namespace sojourn::simulation
