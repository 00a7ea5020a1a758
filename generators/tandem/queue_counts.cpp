#include "generators/tandem/queue_counts.hpp"

#include <algorithm>
#include <numeric>

namespace sojourn::tandem {

QueueCounts::QueueCounts(std::size_t queues, std::size_t most)
    : below_(queues, std::vector<std::size_t>(most + 2)) {
  std::iota(below_.front().begin(), below_.front().end(), std::size_t{0});
  for (std::size_t j = 1; j < queues; ++j) {
    std::partial_sum(below_[j - 1].begin(), below_[j - 1].end(), below_[j].begin());
  }
}

double QueueCounts::ways(double queues, double total) {
  double count = 1;
  for (int j = 1; j <= queues && count < countless; ++j) count = count * (total + j) / j;
  return std::min(count, countless);
}

QueueCounts::Sums QueueCounts::sums_of(std::size_t number) const {
  Sums sums(queues());
  for (std::size_t j = queues() - 1; j > 0; --j) {
    sums[j] = std::ranges::upper_bound(below_[j], number) - below_[j].begin() - 1;
    number -= below_[j][sums[j]];
  }
  sums.front() = number;
  return sums;
}

std::size_t QueueCounts::number_of(const Sums& sums) const {
  std::size_t number = 0;
  for (std::size_t j = 0; j < queues(); ++j) number += below_[j][sums[j]];
  return number;
}

std::size_t QueueCounts::after_arrival(const Sums& sums) const {
  std::size_t number = 0;
  for (std::size_t j = 0; j < queues(); ++j) number += below_[j][sums[j] + 1];
  return number;
}

}  // namespace sojourn::tandem
