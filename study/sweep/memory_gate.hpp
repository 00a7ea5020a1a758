#pragma once

#include <condition_variable>
#include <cstddef>
#include <mutex>

namespace sojourn {

/// A lock that many hold while each keeps to its share of the memory, or one that needs it all.
/// Unlike std::shared_mutex it lets nobody pass the one who waits to be alone.
class MemoryGate {
 public:
  void lock_shared() {
    std::unique_lock guard(mutex_);
    changed_.wait(guard, [&] { return wanting_all_ == 0; });
    ++holders_;
  }

  void unlock_shared() {
    const std::scoped_lock guard(mutex_);
    --holders_;
    changed_.notify_all();
  }

  void lock() {
    std::unique_lock guard(mutex_);
    ++wanting_all_;
    changed_.wait(guard, [&] { return holders_ == 0; });
    ++holders_;
  }

  void unlock() {
    const std::scoped_lock guard(mutex_);
    --wanting_all_;
    --holders_;
    changed_.notify_all();
  }

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  std::size_t holders_ = 0;
  std::size_t wanting_all_ = 0;
};

}  // namespace sojourn
