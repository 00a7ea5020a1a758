#include "study/sweep/schedule.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <new>
#include <shared_mutex>
#include <thread>

#include "models/parameter_error.hpp"
#include "study/resources.hpp"
#include "study/sweep/memory_gate.hpp"

namespace sojourn {
namespace {

bool lacked_memory(const MethodRun& run) {
  const auto solve_lacked = [](const PartSolve& solve) {
    return solve.summary.outcome == Outcome::out_of_memory;
  };
  // Some approximations list no solves.
  const auto row_lacked = [](const Row& row) {
    return row.missed_limit && row.note.find("memory") != std::string::npos;
  };
  return std::ranges::any_of(run.solves, solve_lacked) || std::ranges::any_of(run.rows, row_lacked);
}

std::string time_left(double seconds) {
  if (seconds < 90) return fmt::format("{:.0f} s", std::ceil(seconds));
  if (seconds < 5400) return fmt::format("{:.0f} min", seconds / 60);
  return fmt::format("{:.1f} h", seconds / 3600);
}

class PointSchedule {
 public:
  PointSchedule(std::vector<PointResults>& points, const PointWork& work,
                const SolveOptions& options)
      : points_(points), work_(work), options_(options), has_ended_(points.size()) {}

  PointSchedule(const PointSchedule&) = delete;
  PointSchedule& operator=(const PointSchedule&) = delete;

  /// The workers are joined after this, also if the caller's own function has thrown.
  ~PointSchedule() { stop_ = true; }

  void run(const std::function<void(PointResults&)>& on_end) {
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
    const std::size_t ended = ended_;
    std::string status = fmt::format("{} of {} points", ended, points_.size());
    if (ended > 0) {
      double left = seconds_since(start_) * static_cast<double>(points_.size() - ended) /
                    static_cast<double>(ended);
      if (options_.deadline) left = std::clamp(-seconds_since(*options_.deadline), 0.0, left);
      status += fmt::format(", about {} left", time_left(left));
    }
    options_.report(status);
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
    share.max_memory /= static_cast<double>(shares_);
    share.on_progress = nullptr;
    share.interrupt = &stop_;
    const auto mark = [&](PointStatus status, std::string_view note) {
      point.status = status;
      point.note = note;
    };
    try {
      compute(point, share);
    } catch (const UnstableError& error) {
      mark(PointStatus::unstable, error.what());
    } catch (const InputError& error) {
      mark(PointStatus::invalid, error.what());
    } catch (const std::bad_alloc&) {
      mark(PointStatus::limit, "the memory ran out");
    } catch (const std::exception& error) {
      mark(PointStatus::limit, error.what());
    }
    if (point.status != PointStatus::limit || !share.out_of_time()) return;
    point = {.point = std::move(point.point)};
    mark(PointStatus::not_run, stop_ ? interrupted : OutOfTime().what());
  }

  void compute(PointResults& point, const SolveOptions& share) {
    std::shared_lock ticket(gate_);
    share.check_time();
    const auto runner = [&](const Method& method, SolveOptions options) {
      MethodRun run;
      const auto run_it = [&] { run = run_method(method, options); };
      on_share_of_threads(threads_for_a_point(), run_it);
      if (shares_ == 1 || !lacked_memory(run) || options.out_of_time()) return run;
      ticket.unlock();
      {
        const std::scoped_lock alone(gate_);
        options.max_memory = options_.max_memory;
        on_share_of_threads(threads_, run_it);
      }
      ticket.lock();
      return run;
    };
    on_share_of_threads(threads_for_a_point(), [&] {
      point = finished_point(point.point, work_(point.point, share, runner));
    });
  }

  /// The last points get the threads of the workers that have nothing left to do.
  std::size_t threads_for_a_point() const {
    return threads_ / std::min(side_by_side_, points_.size() - ended_);
  }

  std::vector<PointResults>& points_;
  const PointWork& work_;
  const SolveOptions& options_;
  const std::size_t threads_ = available_threads();
  /// These follow the processors, not the threads in use, which could else change a solver's
  /// choice.
  const std::size_t shares_ =
      std::clamp<std::size_t>(std::thread::hardware_concurrency(), 1, points_.size());
  const std::size_t side_by_side_ = std::min(threads_, shares_);
  const Clock::time_point start_ = Clock::now();
  Clock::time_point last_report_ = start_;

  MemoryGate gate_;
  std::atomic<std::size_t> next_ = 0;
  std::atomic<std::size_t> ended_ = 0;
  std::atomic<bool> stop_ = false;
  std::mutex mutex_;
  std::condition_variable point_ended_;
  std::vector<char> has_ended_;
  /// Not the pool's threads: one that waits at the gate must not be inside another point's loop.
  std::vector<std::jthread> workers_;
};

}  // namespace

void run_points(std::vector<PointResults>& points, const PointWork& work,
                const SolveOptions& options, const std::function<void(PointResults&)>& on_end) {
  if (!points.empty()) PointSchedule(points, work, options).run(on_end);
}

}  // namespace sojourn
