#include "cli/watchdog.hpp"

#include <condition_variable>
#include <cstdlib>
#include <mutex>

#include "cli/commands.hpp"
#include "cli/console.hpp"

namespace sojourn::cli {

Watchdog::Watchdog(std::optional<Clock::time_point> deadline) {
  if (!deadline) return;
  // A solve that stops by itself needs some time to bound what it has reached.
  const Clock::time_point end =
      *deadline + (*deadline - Clock::now()) / 10 + std::chrono::seconds(10);
  thread_ = std::jthread([end](const std::stop_token& stop) {
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::condition_variable_any().wait_until(lock, stop, end, [] { return false; });
    if (stop.stop_requested()) return;
    print_message(
        "the time limit passed during a step that could not be stopped; its results are lost");
    std::_Exit(static_cast<int>(Exit::limit_missed));
  });
}

}  // namespace sojourn::cli
