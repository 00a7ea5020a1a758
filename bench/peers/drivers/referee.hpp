// Times a peer and judges its iterates against the reference distribution, off the clock. Every
// driver is called as `DRIVER FOLDER TOLERANCE SECONDS [OPTION...]`, and prints one line of JSON.
#pragma once

#include <fmt/core.h>
#include <sys/time.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <ctime>
#include <functional>
#include <limits>
#include <numeric>
#include <span>

#include "bench/peak_memory.hpp"
#include "bench/peers/drivers/packed_chain.hpp"
#include "bench/peers/drivers/program.hpp"

namespace sojourn::peers {

class Referee {
 public:
  /// Adds a number up over all processes of a run.
  using Total = std::function<double(double)>;

  /// This process holds the states from `begin` to `end`. The time until `start` counts as reading.
  Referee(const Arguments& arguments, std::size_t begin, std::size_t end,
          Total total = std::identity{})
      : tolerance_(std::stod(arguments.at(1))),
        limit_(std::stod(arguments.at(2))),
        reference_(read_array<double>(std::filesystem::path(arguments.at(0)) / reference_file,
                                      begin, end)),
        total_(std::move(total)),
        speaks_(begin == 0) {}

  std::size_t likeliest_state() const {
    return std::ranges::max_element(reference_) - reference_.begin();
  }

  void start() {
    read_seconds_ = seconds_since_resuming();
    bench::reset_peak_memory();
    resume();
  }

  void pause() {
    total_(0);  // waits for the slowest process
    set_alarm(0);
    seconds_ += total_(speaks_ ? seconds_since_resuming() : 0);
    cpu_seconds_ += static_cast<double>(std::clock() - resumed_cpu_) / CLOCKS_PER_SEC;
  }

  /// For use while paused. Says whether the run is over, and otherwise lets the clock run again.
  /// The iterate may have any scale.
  bool ends_with(std::span<const double> iterate, long step) {
    const double scale = 1 / total_(std::reduce(iterate.begin(), iterate.end()));
    const auto miss = [scale](double x, double exact) { return std::abs(scale * x - exact); };
    error_ = total_(std::transform_reduce(iterate.begin(), iterate.end(), reference_.begin(), 0.0,
                                          std::plus{}, miss));
    steps_ = step;
    if (error_ <= tolerance_ || !std::isfinite(error_) || seconds_ > limit_) return true;
    resume();
    return false;
  }

  void report() const {
    set_alarm(0);
    const double cpu_seconds = total_(cpu_seconds_);
    const auto own_bytes = static_cast<double>(sizeof(double) * reference_.size());
    const double peak_bytes = total_(bench::peak_memory() - own_bytes);
    if (!speaks_) return;
    fmt::print(R"({{"seconds": {}, "cpu_seconds": {}, "read_seconds": {}, "peak_bytes": {}, )"
               R"("steps": {}, "error": {}}})"
               "\n",
               seconds_, cpu_seconds, read_seconds_, peak_bytes, steps_,
               std::isfinite(error_) ? fmt::format("{}", error_) : "null");
  }

 private:
  using Clock = std::chrono::steady_clock;

  double seconds_since_resuming() const {
    return std::chrono::duration<double>(Clock::now() - resumed_).count();
  }

  /// The signal kills a run that is stuck in a factorisation. It comes a little late, so that an
  /// iteration can stop by itself and tell how far it got.
  void resume() {
    set_alarm(1.05 * limit_ + 0.2 - seconds_);
    resumed_cpu_ = std::clock();
    resumed_ = Clock::now();
  }

  static void set_alarm(double seconds) {
    const auto microseconds = static_cast<long>(1e6 * seconds);
    const itimerval timer{.it_value = {microseconds / 1'000'000, microseconds % 1'000'000}};
    setitimer(ITIMER_REAL, &timer, nullptr);
  }

  double tolerance_;
  double limit_;
  std::vector<double> reference_;
  Total total_;
  bool speaks_;
  Clock::time_point resumed_ = Clock::now();
  std::clock_t resumed_cpu_ = 0;
  double read_seconds_ = 0;
  double seconds_ = 0;
  double cpu_seconds_ = 0;
  double error_ = std::numeric_limits<double>::infinity();
  long steps_ = 0;
};

}  // namespace sojourn::peers
