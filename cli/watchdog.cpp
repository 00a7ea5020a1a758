#include "cli/watchdog.hpp"

#include <condition_variable>
#include <cstdlib>
#include <filesystem>
#include <mutex>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/interrupt.hpp"
#include "engine/core/context.hpp"
#include "study/input/text_file.hpp"

namespace sojourn::cli {

Watchdog::Watchdog(std::function<bool()> is_overdue, std::string message)
    : thread_(
          [is_due = std::move(is_overdue), text = std::move(message)](const std::stop_token& stop) {
            // A signal handler cannot notify a condition variable, so this polls.
            constexpr std::chrono::milliseconds period(200);
            std::mutex mutex;
            std::unique_lock lock(mutex);
            std::condition_variable_any stopped;
            for (bool was_due = false; !was_due;) {
              was_due = is_due();
              stopped.wait_for(lock, stop, period, [] { return false; });
              if (stop.stop_requested()) return;
            }
            print_message(text);
            std::_Exit(static_cast<int>(Exit::limit_missed));
          }) {}

Watchdog Watchdog::for_deadline(std::optional<Clock::time_point> deadline) {
  if (!deadline) return {};
  // A solve that stops by itself needs some time to bound what it has reached.
  const Clock::time_point end =
      *deadline + (*deadline - Clock::now()) / 10 + std::chrono::seconds(10);
  return {[end] { return Clock::now() >= end; },
          "the time limit passed during a step that could not be stopped; its results are lost"};
}

Watchdog Watchdog::for_interrupt() {
  return {[] { return interrupt_flag().load(); }, std::string(interrupted)};
}

std::string read_input(const std::string& name, const Context& limits) {
  std::error_code unknown;
  if (name != "-" && std::filesystem::is_regular_file(name, unknown))
    return read_text_file(name, limits);
  const Watchdog watchdog = Watchdog::for_interrupt();
  return read_text_file(name, limits);
}

}  // namespace sojourn::cli
