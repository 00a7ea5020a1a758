#include "study/resources.hpp"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/task_arena.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <limits>
#include <string>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace sojourn {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();

/// A container sees its own group at the mount point, whatever path /proc gives, so every level
/// is tried. A file that is missing, or says "max", sets no limit.
double least_limit(std::filesystem::path folder, const std::filesystem::path& group,
                   const char* file) {
  double least = unlimited;
  for (const std::filesystem::path& step : "." / group.relative_path()) {
    folder /= step;
    if (double bytes = 0; std::ifstream(folder / file) >> bytes) least = std::min(least, bytes);
  }
  return least;
}

double physical_memory() {
  const long pages = sysconf(_SC_PHYS_PAGES);
  return pages > 0 ? static_cast<double>(pages) * static_cast<double>(sysconf(_SC_PAGESIZE))
                   : unlimited;
}

/// What `ulimit -v` or `ulimit -d` allows, as batch systems set them.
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

double control_group_memory(const std::filesystem::path& root) {
  const std::filesystem::path mount = root / "sys/fs/cgroup";
  std::ifstream groups(root / "proc/self/cgroup");
  double least = unlimited;
  std::string id;
  std::string controllers;
  std::string group;
  while (std::getline(groups, id, ':') && std::getline(groups, controllers, ':') &&
         std::getline(groups, group)) {
    if (controllers.empty()) {
      least = std::min(least, least_limit(mount, group, "memory.max"));
    } else if (controllers.find("memory") != std::string::npos) {
      least = std::min(least, least_limit(mount / controllers, group, "memory.limit_in_bytes"));
    }
  }
  return least;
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
  if (threads == 0) return work();
  // The limit alone would never give more threads than there are processors.
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, threads);
  tbb::task_arena(static_cast<int>(threads)).execute(work);
}

}  // namespace sojourn
