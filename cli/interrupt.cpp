#include "cli/interrupt.hpp"

#include <csignal>

#include "engine/core/context.hpp"

namespace sojourn::cli {
namespace {

std::atomic<bool> is_interrupted = false;
/// It is 0 until this process has had a signal. Another rank's signal sets only the flag.
std::atomic<Clock::rep> first_interrupt = 0;

/// `timeout` and some shells send one signal twice, so a second one must wait to count.
void on_signal(int number) {
  if (first_interrupt == 0) {
    first_interrupt = Clock::now().time_since_epoch().count();
    is_interrupted = true;
  } else if (seconds_since(Clock::time_point(Clock::duration(first_interrupt))) >= 1) {
    std::signal(number, SIG_DFL);
    std::raise(number);
  }
}

}  // namespace

std::atomic<bool>& interrupt_flag() { return is_interrupted; }

void catch_interrupts() {
  struct sigaction action {};
  action.sa_handler = on_signal;
  action.sa_flags = SA_RESTART;
  for (const int number : {SIGINT, SIGTERM}) {
    // A shell makes its background jobs ignore Ctrl-C, so that it stops only the foreground.
    struct sigaction inherited {};
    sigaction(number, nullptr, &inherited);
    if (inherited.sa_handler != SIG_IGN) sigaction(number, &action, nullptr);
  }
}

}  // namespace sojourn::cli
