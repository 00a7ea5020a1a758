#include "study/sweep/schedule.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <condition_variable>
#include <mutex>
#include <new>
#include <shared_mutex>
#include <thread>

#include "engine/core/processors.hpp"
#include "models/parameter_error.hpp"
#include "study/run/resources.hpp"

namespace sojourn {
namespace {

std::string time_left(double seconds) {
  if (seconds < 90) return fmt::format("{:.0f} s", std::ceil(seconds));
  if (seconds < 5400) return fmt::format("{:.0f} min", seconds / 60);
  return fmt::format("{:.1f} h", seconds / 3600);
}

void mark_stopped(PointResults& point, const SolveOptions& options) {
  point = {.point = std::move(point.point), .note = options.stop_reason()};
}

class PointSchedule {
 public:
  PointSchedule(std::span<PointResults> points, const PointWork& work, Budget& budget,
                const SolveOptions& options)
      : points_(points),
        work_(work),
        budget_(budget),
        options_(options),
        has_ended_(points.size()) {}

  PointSchedule(const PointSchedule&) = delete;
  PointSchedule& operator=(const PointSchedule&) = delete;

  /// The workers are joined after this, also if the caller's own function has thrown.
  ~PointSchedule() { stop_ = true; }

  void run(const OnEnd& on_end) {
    stop_ = options_.is_interrupted();
    for (std::size_t w = 0; w < side_by_side_; ++w)
      workers_.emplace_back([this] { take_points(); });
    for (std::size_t p = 0; p < points_.size(); ++p) {
      while (!await(p)) report_progress();
      report_progress();
      on_end(points_[p]);
    }
  }

 private:
  bool await(std::size_t p) {
    if (options_.is_interrupted()) stop_ = true;
    std::unique_lock guard(mutex_);
    return point_ended_.wait_for(guard, std::chrono::milliseconds(50),
                                 [&] { return has_ended_[p] != 0; });
  }

  void report_progress() {
    if (!options_.on_progress || seconds_since(last_report_) < 0.2) return;
    last_report_ = Clock::now();
    options_.report(progress_of_sweep(ended_, points_.size(), start_, options_));
  }

  void take_points() {
    for (std::size_t p = next_++; p < points_.size(); p = next_++) {
      settle(points_[p]);
      ++ended_;
      const std::scoped_lock guard(mutex_);
      has_ended_[p] = 1;
      point_ended_.notify_one();
    }
  }

  void settle(PointResults& point) {
    SolveOptions share = options_;
    share.limit_memory(share.memory_left() / static_cast<double>(shares_));
    share.on_progress = nullptr;
    share.interrupt = &stop_;
    // `stop_` follows the interrupt only after a moment, so the cause is taken from the options.
    if (stop_ || options_.out_of_time()) return mark_stopped(point, options_);
    point.note = budget_.reason_against(1);
    if (!point.note.empty()) return;
    settle_point(point, options_, [&] { return compute(point.point, share); });
    if (point.has_run) budget_.note_point(point.results);
  }

  /// All pass through the turnstile, so that no point overtakes one that waits for all the memory.
  void enter(auto& lock) {
    const std::scoped_lock turn(turnstile_);
    lock.lock();
  }

  Results compute(const Point& point, const SolveOptions& share) {
    std::shared_lock ticket(memory_, std::defer_lock);
    enter(ticket);
    share.check_time();
    const auto runner = [&](const Method& method, SolveOptions options) {
      MethodRun run;
      const auto run_it = [&] { run = run_method(method, options); };
      on_share_of_threads(threads_for_a_point(), run_it);
      if (shares_ == 1 || !run.ran_out_of_memory() || options.out_of_time()) return run;
      ticket.unlock();
      {
        std::unique_lock alone(memory_, std::defer_lock);
        enter(alone);
        options.limit_memory(options_.memory_left());
        on_share_of_threads(threads_, run_it);
      }
      enter(ticket);
      return run;
    };
    Results results;
    on_share_of_threads(threads_for_a_point(), [&] { results = work_(point, share, runner); });
    return results;
  }

  /// The last points get the threads of the workers that have nothing left to do.
  std::size_t threads_for_a_point() const {
    return threads_ / std::min(side_by_side_, points_.size() - ended_);
  }

  std::span<PointResults> points_;
  const PointWork& work_;
  Budget& budget_;
  const SolveOptions& options_;
  const std::size_t threads_ = available_threads();
  /// These follow the processors, not the threads in use, which could else change a solver's
  /// choice.
  const std::size_t shares_ = std::clamp<std::size_t>(
      usable_processors(), 1, std::min(points_.size(), budget_.points_side_by_side()));
  const std::size_t side_by_side_ = std::min(threads_, shares_);
  const Clock::time_point start_ = Clock::now();
  Clock::time_point last_report_ = start_;

  /// Points hold this together while each keeps to its part of the memory, and else alone.
  std::shared_mutex memory_;
  std::mutex turnstile_;
  std::atomic<std::size_t> next_ = 0;
  std::atomic<std::size_t> ended_ = 0;
  std::atomic<bool> stop_ = false;
  std::mutex mutex_;
  std::condition_variable point_ended_;
  std::vector<char> has_ended_;
  /// The workers are not the pool's threads: one that waits for memory must not be inside another
  /// point's loop.
  std::vector<std::jthread> workers_;
};

}  // namespace

void settle_point(PointResults& point, const SolveOptions& options,
                  const std::function<Results()>& work) {
  const auto mark = [&](PointStatus status, std::string_view note) {
    point.status = status;
    point.note = note;
  };
  try {
    point = finished_point(point.point, work());
  } catch (const UnstableError& error) {
    mark(PointStatus::unstable, error.what());
  } catch (const InputError& error) {
    mark(PointStatus::invalid, error.what());
  } catch (const std::bad_alloc&) {
    mark(PointStatus::limit, "the memory ran out; lower --max-memory or --threads");
  } catch (const std::exception& error) {
    mark(PointStatus::limit, error.what());
  }
  if (point.status == PointStatus::limit && options.out_of_time()) mark_stopped(point, options);
}

std::string progress_of_sweep(std::size_t ended, std::size_t points, Clock::time_point start,
                              const SolveOptions& options) {
  std::string status = fmt::format("{} of {} points", ended, points);
  if (ended == 0) return status;
  double left =
      seconds_since(start) * static_cast<double>(points - ended) / static_cast<double>(ended);
  if (options.deadline) left = std::clamp(-seconds_since(*options.deadline), 0.0, left);
  return fmt::format("{}, about {} left", status, time_left(left));
}

void run_points(std::span<PointResults> points, const PointWork& work, Budget& budget,
                const SolveOptions& options, const OnEnd& on_end) {
  if (!points.empty()) PointSchedule(points, work, budget, options).run(on_end);
}

}  // namespace sojourn
