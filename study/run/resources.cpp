#include "study/run/resources.hpp"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/task_arena.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <limits>

#include "engine/core/control_group.hpp"
#include "engine/core/processors.hpp"

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace sojourn {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();

double physical_memory() {
  const long pages = sysconf(_SC_PHYS_PAGES);
  return pages > 0 ? static_cast<double>(pages) * static_cast<double>(sysconf(_SC_PAGESIZE))
                   : unlimited;
}

/// Returns what `ulimit -v` or `ulimit -d` allows, as batch systems set them.
double process_memory() {
  double least = unlimited;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) continue;
    least = std::min(least, static_cast<double>(limit.rlim_cur));
  }
  return least;
}

}  // namespace

std::chrono::steady_clock::duration duration_of(double seconds) {
  return std::chrono::duration_cast<std::chrono::steady_clock::duration>(
      std::chrono::duration<double>(std::min(seconds, 1e9)));
}

double default_max_memory(std::size_t processes) {
  const double shared = std::min(physical_memory(), control_group_memory());
  return 0.8 * std::min(shared / static_cast<double>(processes), process_memory());
}

void release_freed_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

std::size_t available_threads() {
  return static_cast<std::size_t>(tbb::this_task_arena::max_concurrency());
}

void on_share_of_threads(std::size_t threads, const std::function<void()>& work) {
  if (threads == available_threads()) return work();
  tbb::task_arena(static_cast<int>(threads)).execute(work);
}

void with_threads(std::size_t threads, const std::function<void()>& work) {
  // The pool belongs to the whole process, so its size is left to the host program. An arena that
  // asked for more threads than the pool has would make oneTBB print a warning.
  const std::size_t pool =
      tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism);
  if (threads == 0) threads = std::min(available_threads(), usable_processors());
  on_share_of_threads(std::min(threads, pool), work);
}

}  // namespace sojourn
