#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <string_view>

#include "engine/core/errors.hpp"

namespace sojourn {

using Clock = std::chrono::steady_clock;

inline double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

/// The reason that is given for work that an interrupt has stopped.
inline constexpr std::string_view interrupted = "the run was interrupted";

class Backend;
class Checkpoint;
class Communicator;
class SolveCache;

/// The resources that a piece of work may use. It is passed down by value where it changes, so a
/// reservation or a shorter deadline ends with the function that made it.
struct Context {
  /// The bytes allowed on each rank. A double, because what a chain needs can pass 2^64.
  double max_memory = std::numeric_limits<double>::infinity();
  /// When to stop and report what has been reached.
  std::optional<Clock::time_point> deadline;
  /// Receives a one-line status after each step of a solve, on the thread that called the solver.
  std::function<void(std::string_view status)> on_progress;
  /// Once another thread or a signal handler sets it, work stops as it does at the deadline.
  const std::atomic<bool>* interrupt = nullptr;
  /// The solves of similar models share this, as at the points of a sweep. It may be null.
  SolveCache* cache = nullptr;
  /// The ranks over which a large chain is distributed, and their linear algebra. Both are null if
  /// every chain stays in this process.
  const Communicator* ranks = nullptr;
  const Backend* backend = nullptr;
  /// Where a long solve saves its progress, and looks for that of an earlier run. It may be null.
  Checkpoint* checkpoint = nullptr;
  /// The part of `max_memory` that the callers hold.
  double reserved_memory = 0;

  bool is_distributed() const { return ranks != nullptr; }
  /// Without a back end this is the communicator of one process.
  const Communicator& communicator() const;

  double memory_left() const { return max_memory - reserved_memory; }
  void reserve(double bytes) { reserved_memory += bytes; }
  /// Replaces the limit by a share of it, for one of several tasks.
  void limit_memory(double bytes) { max_memory = bytes, reserved_memory = 0; }
  /// The error that says that `subject`, such as "the chain", needs more than is left.
  LimitError lack_of_memory(std::string_view subject, double bytes) const;
  void check_memory(std::string_view subject, double bytes) const {
    if (!(bytes <= memory_left())) throw lack_of_memory(subject, bytes);
  }

  bool is_interrupted() const { return interrupt != nullptr && interrupt->load(); }
  bool out_of_time() const { return is_interrupted() || (deadline && Clock::now() >= *deadline); }
  /// Why work that is out of time has stopped: for an interrupt, or else for the time limit.
  std::string stop_reason() const;
  /// The error with that reason, followed by `occasion`, such as " before it was read".
  LimitError lack_of_time(std::string_view occasion = "") const;
  void check_time() const {
    if (out_of_time()) throw lack_of_time();
  }

  void report(std::string_view status) const {
    if (on_progress) on_progress(status);
  }

  /// While it lives, a context is this thread's current one. That carries the deadline to the dense
  /// kernels, which lie under formulas that take no context.
  class Scope {
   public:
    explicit Scope(const Context& context);
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope();

   private:
    const Context* outer_;
  };
  /// The current context, for work on a matrix of so many rows. Small work has no limits: it ends
  /// at once, and may be what turns a solve that was stopped into a result.
  static const Context& current(std::size_t rows);
};

/// A size as people read it, such as "1.5 GiB".
std::string format_bytes(double bytes);

}  // namespace sojourn
