#pragma once

#include <cstddef>
#include <vector>

namespace sojourn::tandem {

/// Numbers the ways in which packets can stand in a row of queues, by their total first, so that a
/// number does not depend on where the total is cut. The empty path has the number 0.
class QueueCounts {
 public:
  /// For each queue, the packets in it and in those before it. A service lowers one entry by 1, and
  /// an arrival raises all.
  using Sums = std::vector<std::size_t>;

  /// For totals up to `most`.
  QueueCounts(std::size_t queues, std::size_t most);

  static constexpr double countless = 1e30;
  /// The number of ways with at most that total, up to `countless`.
  static double ways(double queues, double total);

  std::size_t queues() const { return below_.size(); }
  std::size_t size_up_to(std::size_t total) const { return below_.back()[total + 1]; }
  Sums sums_of(std::size_t number) const;
  std::size_t number_of(const Sums& sums) const;

  static std::size_t packets_in(const Sums& sums, std::size_t queue) {
    return sums[queue] - (queue == 0 ? 0 : sums[queue - 1]);
  }
  std::size_t after_arrival(const Sums& sums) const;
  /// The queue must hold a packet.
  std::size_t after_service(std::size_t number, const Sums& sums, std::size_t queue) const {
    return number - (below_[queue][sums[queue]] - below_[queue][sums[queue] - 1]);
  }

 private:
  /// [j][s]: the ways to put fewer than s packets into j + 1 queues. A number is the sum of these.
  std::vector<std::vector<std::size_t>> below_;
};

}  // namespace sojourn::tandem
