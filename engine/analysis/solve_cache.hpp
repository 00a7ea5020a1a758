#pragma once

#include <atomic>
#include <cstddef>
#include <functional>
#include <map>
#include <mutex>
#include <vector>

#include "engine/analysis/solution.hpp"

namespace sojourn {

/// Remembers solved chains, for those parts of a model that the next point of a sweep leaves as
/// they were. It returns the digits that a new solve would give, so it does not matter which thread
/// comes first. A similar chain's solution is not offered as a start, for that saves no time.
class SolveCache {
 public:
  /// Hashes of all that a result depends on.
  using Key = std::vector<std::size_t>;

  /// Quicker solves are not kept, so that repeating one still times it.
  explicit SolveCache(double least_seconds = 0.01) : least_seconds_(least_seconds) {}

  Solution recall_or_solve(const Key& key, const std::function<Solution()>& solve) {
    std::unique_lock guard(mutex_);
    if (const auto found = solved_.find(key); found != solved_.end()) {
      ++recalls_;
      return found->second;
    }
    guard.unlock();
    const Clock::time_point start = Clock::now();
    Solution result = solve();
    guard.lock();
    if (result.summary.solved() && seconds_since(start) >= least_seconds_)
      solved_.emplace(key, result);
    return result;
  }

  std::size_t recalls() const { return recalls_; }

 private:
  double least_seconds_;
  std::mutex mutex_;
  std::map<Key, Solution> solved_;
  std::atomic<std::size_t> recalls_ = 0;
};

}  // namespace sojourn
