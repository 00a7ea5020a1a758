#include "cli/interrupt.hpp"

#include <csignal>

#include "engine/solve_options.hpp"

namespace sojourn::cli {
namespace {

std::atomic<bool> is_interrupted = false;
std::atomic<Clock::rep> first_interrupt = 0;

/// `timeout` and some shells send one signal twice, so a second one must wait to count.
void on_signal(int number) {
  if (!is_interrupted) {
    first_interrupt = Clock::now().time_since_epoch().count();
    is_interrupted = true;
  } else if (seconds_since(Clock::time_point(Clock::duration(first_interrupt))) >= 1) {
    std::signal(number, SIG_DFL);
    std::raise(number);
  }
}

}  // namespace

const std::atomic<bool>& catch_interrupts() {
  struct sigaction action {};
  action.sa_handler = on_signal;
  action.sa_flags = SA_RESTART;
  for (const int number : {SIGINT, SIGTERM}) sigaction(number, &action, nullptr);
  return is_interrupted;
}

}  // namespace sojourn::cli
