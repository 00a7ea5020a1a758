#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/errors.hpp"

namespace sojourn {

using Clock = std::chrono::steady_clock;

inline double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

enum class Solver {
  automatic,  ///< chosen from the chain; another takes over if it fails
  direct,     ///< the best elimination for the chain
  iterative,  ///< the best iteration for the chain
  // The rest are for plain sparse chains.
  gth,
  dense_gth,
  lu,
  bicgstab,
  bicgstab_multilevel,
  gmres,
  gmres_multilevel,
  gauss_seidel,
  sor,
  power,
  bicgstab_mixed,
};

/// As it is typed, and as a summary tells it.
std::string_view name_of(Solver solver);
std::string_view description_of(Solver solver);
std::vector<std::string> solver_names();
/// Throws InputError, listing the names, if there is no such solver.
Solver solver_named(std::string_view name);

class Backend;
class Checkpoint;
class SolveCache;

struct SolveOptions {
  /// The error bound wanted, relative to each value.
  double tolerance = 1e-6;
  Solver solver = Solver::automatic;
  /// Bytes that the solve may allocate. A double, for what a chain needs can pass 2^64.
  double max_memory = std::numeric_limits<double>::infinity();
  /// When to stop and report what has been reached.
  std::optional<Clock::time_point> deadline;
  /// Receives a one-line status after each step of a solve, on the thread that called the solver.
  std::function<void(std::string_view status)> on_progress;
  /// Once another thread or a signal handler sets it, the solve stops as it does at the deadline.
  const std::atomic<bool>* interrupt = nullptr;
  /// Shared by the solves of similar models, as at the points of a sweep. It may be null.
  SolveCache* cache = nullptr;
  /// Spreads a large chain over several processes, each with `max_memory`. Null keeps it in this
  /// one.
  const Backend* backend = nullptr;
  /// Where a long solve saves its progress, and looks for that of an earlier run. It may be null.
  Checkpoint* checkpoint = nullptr;

  /// For a solve that is only a small step, and that each process makes for itself.
  SolveOptions for_a_side_task() const {
    SolveOptions own = *this;
    own.backend = nullptr;
    own.checkpoint = nullptr;
    return own;
  }

  bool is_interrupted() const { return interrupt != nullptr && interrupt->load(); }

  bool out_of_time() const { return is_interrupted() || (deadline && Clock::now() >= *deadline); }

  void check_time() const {
    if (out_of_time()) throw OutOfTime();
  }

  void report(std::string_view status) const {
    if (on_progress) on_progress(status);
  }
};

/// A size as people read it, such as "1.5 GiB".
std::string format_bytes(double bytes);

}  // namespace sojourn
